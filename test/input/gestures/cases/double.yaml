name: a second tap within the time is a double
keymap: { keys: { KEY_A: { tap: Info, double: Stop, hold: Mute } } }
input: [down KEY_A, 50ms, up KEY_A, 299ms, tap KEY_A]
expect: [349ms Stop]
---
name: a second tap at the end of the time is another tap
input: [tap KEY_A, 300ms, tap KEY_A]
expect: [300ms Info, 600ms Info]
---
name: three taps are a double and a tap
input: [tap KEY_A, 100ms, tap KEY_A, 100ms, tap KEY_A]
expect: [100ms Stop, 500ms Info]
---
name: another key ends the wait, and comes second
input: [tap KEY_A, 100ms, tap KEY_BACK]
expect: [100ms Info, 100ms button back]
---
name: a hold is not the first half of a double
input: [down KEY_A, 500ms, up KEY_A, 100ms, tap KEY_A]
expect: [500ms Mute, 900ms Info]
---
name: on IR the time runs from the last frame, so a tap does not wait twice
input: [ir KEY_A, 350ms, silence KEY_A, 1s, ir KEY_A, 299ms, silence KEY_A, ir KEY_A, 350ms, silence KEY_A]
expect: [350ms Info, 1649ms Stop]
