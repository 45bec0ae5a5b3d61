name: an arrow let go just before the delay does not repeat
keymap:
  keys: { KEY_A: VolumeUp, KEY_B: [Up, Up], KEY_C: { tap: Info, repeat: true }, KEY_DOWN: { repeat: false } }
input: [down KEY_UP, 399ms, up KEY_UP]
expect: [0ms button up]
---
name: a held arrow repeats from the delay on
input: [down KEY_UP, 599ms, up KEY_UP]
expect: [0ms button up, 400ms button up, 500ms button up]
---
name: volume repeats on any key, and a macro does not
input: [down KEY_A, down KEY_B, 450ms, up KEY_A, up KEY_B]
expect: [0ms VolumeUp, 0ms Up, 0ms Up, 400ms VolumeUp]
---
name: repeat overrides both ways
input: [down KEY_C, down KEY_DOWN, 450ms, up KEY_C, up KEY_DOWN]
expect: [0ms Info, 0ms button down, 400ms Info]
---
name: a stick half pushed repeats at half the rate
input: [down KEY_A 0.5, 799ms, up KEY_A]
expect: [0ms VolumeUp, 400ms VolumeUp, 600ms VolumeUp]
---
name: a TV that sends no release gives one press
input: [cec KEY_A, 550ms, silence KEY_A]
expect: [0ms VolumeUp]
---
name: repeats are paced between a TV's slow frames
input: [cec KEY_A, 450ms, frame KEY_A, 250ms, up KEY_A]
expect: [0ms VolumeUp, 450ms VolumeUp, 550ms VolumeUp, 650ms VolumeUp]
