name: keys in a row make a sequence
keymap:
  keys: { KEY_A KEY_4: Play, KEY_B: Info, KEY_B KEY_1: Stop, KEY_B KEY_1 KEY_2: Mute, KEY_UP KEY_X: Pause }
input: [tap KEY_A, 999ms, tap KEY_4]
expect: [999ms Play]
---
name: a key that comes too late acts by itself
input: [tap KEY_A, 1s, tap KEY_4]
expect: [1000ms button four]
---
name: a first key with its own binding waits for the time-out
input: [tap KEY_B]
expect: [1000ms Info]
---
name: a wrong key loses nothing, and keeps the order
input: [tap KEY_B, 100ms, tap KEY_BACK]
expect: [100ms Info, 100ms button back]
---
name: the longest sequence wins, and a shorter one waits for it
input: [tap KEY_B, tap KEY_1, tap KEY_2, 1s, tap KEY_B, tap KEY_1]
expect: [0ms Mute, 2000ms Stop]
---
name: a false start can be followed by the real one
input: [tap KEY_A, tap KEY_A, tap KEY_4]
expect: [0ms Play]
---
name: an arrow that begins a sequence still scrolls when held
input: [down KEY_UP, 550ms, up KEY_UP]
expect: [400ms button up, 500ms button up]
---
name: a pattern gives its captures, in any letter case, and loses to a name
keymap: { keys: { KEY_F1: Info, '/KEY_F(\d)/': "RunScript(presets,{{1}})" } }
input: [tap KEY_F1, tap key_f7, tap KEY_F77]
expect: [0ms Info, "0ms RunScript(presets,7)"]
