name: a chord is written in any order, and takes either Ctrl key
keymap:
  keys:
    KEY_P: Info
    KEY_P+shift+ctrl: Play
    Ctrl+KEY_P: Pause
    KEY_LEFTCTRL+KEY_F: Stop
    alt + x: Mute
input:
  [
    down KEY_LEFTSHIFT,
    down KEY_RIGHTCTRL,
    tap KEY_P,
    up KEY_LEFTSHIFT,
    9ms,
    tap KEY_P,
    up KEY_RIGHTCTRL,
    9ms,
    tap KEY_P,
  ]
expect: [0ms Play, 9ms Pause, 18ms Info]
---
name: a chord that names one Ctrl key does not take the other
input: [down KEY_RIGHTCTRL, tap KEY_F, up KEY_RIGHTCTRL, down KEY_LEFTCTRL, tap KEY_F, up KEY_LEFTCTRL]
expect: [0ms Stop]
---
name: a chord may have spaces, and leave out KEY_
input: [down KEY_LEFTALT, tap KEY_X, up KEY_LEFTALT]
expect: [0ms Mute]
---
name: with a modifier that makes no chord, a key of a shared keyboard does what it does alone
input: [down KEY_LEFTALT, tap KEY_P, up KEY_LEFTALT]
expect: [0ms Info]
---
name: two buttons make a chord whichever comes first, and do nothing of their own
keymap: { keys: { button7: Menu, button1: Select, button7+button1: Stop, axis6++button2: Mute } }
input: [down button7, 2s, tap button1, up button7, 1s, down button1, 30ms, down button7, up button1, up button7]
expect: [2000ms Stop, 3030ms Stop]
---
name: a button that could begin a chord acts when it is let go
input: [down button7, 2s, up button7]
expect: [2000ms Menu]
---
name: a trigger makes a chord, and a stick that is held does not spoil it
input: [down axis1+, down axis6+, tap button2, up axis6+, up axis1+]
expect: [0ms Mute]
---
name: a key with a plus in its name is still that key
keymap: { keys: { VOL+: Play, A+B: Stop, 1 + 2: Mute } }
input: [tap VOL+, tap A+B, tap 1, tap +, tap 2]
expect: [0ms Play, 0ms Stop, 0ms Mute]
---
name: with a hotkey, only the hotkey waits
keymap: <keymap><global><joystick profile="game.controller.default"><a>Select</a><back>Menu</back><a hotkey="back">Stop</a></joystick></global></keymap>
input: [down button1, 9ms, up button1, down button7, 1s, tap button1, up button7, down button7, 9ms, up button7]
expect: [0ms Select, 1009ms Stop, 1018ms Menu]
---
name: a chord can be held
keymap: { keys: { ctrl+KEY_P: { tap: Pause, hold: Stop } } }
input: [down KEY_LEFTCTRL, down KEY_P, 600ms, up KEY_LEFTCTRL, up KEY_P]
expect: [500ms Stop]
