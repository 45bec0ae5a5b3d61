name: a hold that had to wait for Kodi is still a hold
keymap:
  keys:
    KEY_OK: { tap: Select, hold: ContextMenu }
    KEY_D: { tap: Play, double: Stop }
    KEY_1 KEY_2: Info
input: [late 600ms, down KEY_OK, 750ms, up KEY_OK]
expect: [600ms ContextMenu]
---
name: so is one from IR
input: [late 600ms, ir KEY_OK, 540ms, frame KEY_OK, 350ms, silence KEY_OK]
expect: [600ms ContextMenu]
---
name: a tap whose release had to wait is still a tap
input: [down KEY_OK, 100ms, late 1s, up KEY_OK]
expect: [1100ms Select]
---
name: two slow taps that are handled together are no double
input: [late 2s, tap KEY_D, 1s, tap KEY_D]
expect: [2000ms Play, 2000ms Play]
---
name: a double whose second tap had to wait is still a double
input: [tap KEY_D, 200ms, late 1s, tap KEY_D]
expect: [1200ms Stop]
---
name: two slow keys that are handled together are no sequence
input: [late 3s, tap KEY_1, 2s, tap KEY_2]
expect: [3000ms button one, 3000ms button two]
---
name: a key that was held meanwhile leaves no backlog of repeats
input: [late 3s, down KEY_UP, 2s, up KEY_UP]
expect: [3000ms button up]
