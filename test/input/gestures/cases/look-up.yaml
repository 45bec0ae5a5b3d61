name: layer, then window, then global, then the built-in map
keymap:
  keys: { KEY_UP: Info, KEY_A: { layer: enter a } }
  windows: { FullscreenVideo: { KEY_UP: Stop } }
  layers: { a: { keys: { KEY_UP: Mute } } }
input: [tap KEY_DOWN, tap KEY_UP, window fullscreenvideo, tap KEY_UP, tap KEY_A, tap KEY_UP]
expect: [0ms button down, 0ms Info, 0ms Stop, 0ms Mute]
---
name: live TV falls back to full-screen video
input: [window fullscreenlivetv, tap KEY_UP]
expect: [0ms Stop]
---
name: later files win, for the remotes that they name
keymap: [{ keys: { KEY_A: Info } }, { remote: Other, keys: { key_a: Stop } }]
input: [tap KEY_A, device other, tap KEY_A]
expect: [0ms Info, 0ms Stop]
---
name: a key becomes a button, which keymap.xml binds or else Kodi gets
keymap:
  - <lircmap><remote device="x"><altname>sofa</altname><red>KEY_A</red><blue>KEY_B</blue></remote></lircmap>
  - <keymap><global><remote><red>Stop</red><up>Info</up></remote></global></keymap>
input: [tap KEY_A, tap KEY_B, tap KEY_UP, device other, tap KEY_A]
expect: [0ms Stop, 0ms button blue, 0ms Info]
---
name: a later Lircmap.xml takes a key from YAML, and a later YAML takes it back
keymap:
  - { keys: { KEY_A: Info, KEY_B: Info } }
  - <lircmap><remote device="sofa"><red>KEY_A</red><red>KEY_B</red></remote></lircmap>
  - { keys: { KEY_B: Stop } }
input: [tap KEY_A, tap KEY_B]
expect: [0ms button red, 0ms Stop]
---
name: a long press is looked up apart from the short one
keymap: |
  <keymap>
    <global><remote><select mod="longpress">ContextMenu</select></remote></global>
    <Home><remote><select>Info</select></remote></Home>
    <MyVideos><remote><select mod="longpress">noop</select></remote></MyVideos>
  </keymap>
input: [tap KEY_OK, window home, tap KEY_OK, down KEY_OK, 500ms, up KEY_OK]
expect: [0ms button select, 0ms Info, 500ms ContextMenu]
---
name: a long press of noop turns the wait off
input: [window videos, down KEY_OK, 1s, up KEY_OK]
expect: [0ms button select]
---
name: an empty element lets global apply, and noop does not
keymap:
  - <keymap><global><remote><up>Info</up><down>Info</down></remote></global><home><remote><up>Stop</up></remote></home></keymap>
  - <keymap><home><remote><up/><down>noop</down></remote></home></keymap>
input: [window home, tap KEY_UP, tap KEY_DOWN]
expect: [0ms Info]
---
name: a joystick is matched by a part of its name or a pattern, and a limit picks one direction
keymap: |
  <keymap><global>
    <joystick name="WII"><axis id="1" limit="-1">Info</axis><axis id="2">Stop</axis></joystick>
    <joystick name="x"><altname>/^w.+e$/</altname><button id="5">Mute</button></joystick>
  </global></keymap>
input: [device WiiRemote, tap axis1-, tap axis1+, tap axis2-, tap axis2+, tap button5, device other, tap button5]
expect: [0ms Info, 0ms Stop, 0ms Stop, 0ms Mute]
---
name: holdtime is a hold with its own time
keymap: |
  <keymap><global><joystick profile="game.controller.default">
    <a>Select</a><a holdtime="800">ContextMenu</a><leftstick direction="down">Info</leftstick>
  </joystick></global></keymap>
input: [down button1, 799ms, up button1, down button1, 800ms, up button1, tap axis2+]
expect: [799ms Select, 1599ms ContextMenu, 1599ms Info]
