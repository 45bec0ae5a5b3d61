name: a short press taps, a long press holds, never both
keymap: { keys: { KEY_OK: { tap: Select, hold: ContextMenu } } }
input: [down KEY_OK, 499ms, up KEY_OK, 1s, down KEY_OK, 900ms, up KEY_OK]
expect: [499ms Select, 1999ms ContextMenu]
---
name: a press of just the hold time is a hold
input: [down KEY_OK, 500ms, up KEY_OK]
expect: [500ms ContextMenu]
---
name: a slow IR tap is a tap, although its silence outlasts the hold time
input: [ir KEY_OK, 499ms, frame KEY_OK, 350ms, silence KEY_OK]
expect: [849ms Select]
---
name: an IR frame at the hold time makes a hold
input: [ir KEY_OK, 500ms, frame KEY_OK, 108ms, frame KEY_OK, 350ms, silence KEY_OK]
expect: [500ms ContextMenu]
---
name: a TV that sends one press and a late release makes a hold
input: [cec KEY_OK, 2s, up KEY_OK]
expect: [2000ms ContextMenu]
---
name: a pad pulled out during a press does nothing
input: [down KEY_OK, 200ms, lost KEY_OK]
expect: []
---
name: a key with no gesture never waits
input: [down KEY_BACK, 2s, up KEY_BACK]
expect: [0ms button back]
---
name: each device has its own state
input: [down KEY_OK, 300ms, device other, down KEY_OK, 300ms, up KEY_OK, device sofa, up KEY_OK]
expect: [500ms ContextMenu, 600ms Select]
---
name: a hold alone keeps the tap that the key had, and can have its own time
keymap: { keys: { KEY_OK: { hold: ContextMenu, hold_time: 2s } } }
input: [down KEY_OK, 1999ms, up KEY_OK, down KEY_OK, 2s, up KEY_OK]
expect: [1999ms button select, 3999ms ContextMenu]
---
name: release fires when the key is let go, or its device is lost
keymap: { keys: { KEY_A: { tap: Pause, release: Play } } }
input: [down KEY_A, 1s, up KEY_A, down KEY_A, 1s, lost KEY_A]
expect: [0ms Pause, 1000ms Play, 1000ms Pause, 2000ms Play]
