name: a layer takes its keys, passes the rest on, and is left
keymap:
  keys:
    KEY_A: { layer: enter amp }
    KEY_V: { layer: enter amp, replay: true }
  layers:
    amp:
      timeout: 10s
      on_enter: Play
      on_leave: Stop
      keys:
        KEY_UP: VolumeUp
        KEY_V: VolumeDown
        KEY_BACK: { layer: leave }
        KEY_OK: { layer: leave, replay: true }
        KEY_E: { layer: enter tv }
        KEY_S: { layer: switch tv }
    tv:
      keys: { KEY_DOWN: ChannelDown, KEY_BACK: { layer: leave } }
input: [tap KEY_A, tap KEY_UP, tap KEY_LEFT, tap KEY_BACK, tap KEY_UP]
expect: [0ms Play, 0ms VolumeUp, 0ms button left, 0ms Stop, 0ms button up]
---
name: each key starts the time-out again
input: [tap KEY_A, 9999ms, tap KEY_UP, 10s, tap KEY_UP]
expect: [0ms Play, 9999ms VolumeUp, 19999ms Stop, 19999ms button up]
---
name: enter stacks a layer
input: [tap KEY_A, tap KEY_E, tap KEY_DOWN, tap KEY_UP, tap KEY_BACK, tap KEY_DOWN]
expect: [0ms Play, 0ms ChannelDown, 0ms VolumeUp, 0ms button down, 10000ms Stop]
---
name: switch replaces it
input: [tap KEY_A, tap KEY_S, tap KEY_UP, tap KEY_DOWN]
expect: [0ms Play, 0ms Stop, 0ms button up, 0ms ChannelDown]
---
name: replay handles the key again in the new layer, repeats and all
input: [down KEY_V, 450ms, up KEY_V, tap KEY_OK]
expect: [0ms Play, 0ms VolumeDown, 400ms VolumeDown, 450ms Stop, 450ms button select]
---
name: the binding chosen at key-down holds until key-up
input: [down KEY_UP, tap KEY_A, 450ms, up KEY_UP]
expect: [0ms button up, 0ms Play, 400ms button up, 10450ms Stop]
---
name: a layer belongs to one device
input: [tap KEY_A, device other, tap KEY_UP]
expect: [0ms Play, 0ms button up, 10000ms Stop]
---
name: an event enters a layer once, for every device, even one that has sent no key yet
input: [tap KEY_LEFT, device two, tap KEY_LEFT, event enter amp, tap KEY_UP, device three, tap KEY_UP]
expect: [0ms button left, 0ms button left, 0ms Play, 0ms VolumeUp, 0ms VolumeUp, 10000ms Stop]
---
name: any device keeps an event's layer from timing out, and any leaves it for all
input: [event enter amp, 9s, tap KEY_UP, 9s, device two, tap KEY_BACK, device sofa, tap KEY_UP]
expect: [0ms Play, 9000ms VolumeUp, 18000ms Stop, 18000ms button up]
---
name: an event leaves the layer of every device, and on_leave runs once
input: [tap KEY_A, device two, tap KEY_A, event leave, tap KEY_UP, device sofa, tap KEY_UP]
expect: [0ms Play, 0ms Play, 0ms Stop, 0ms button up, 0ms button up]
---
name: a device's own layer lies on top of an event's
input: [event enter amp, tap KEY_E, tap KEY_DOWN, device two, tap KEY_DOWN, device sofa, tap KEY_BACK, tap KEY_UP]
expect: [0ms Play, 0ms ChannelDown, 0ms button down, 0ms VolumeUp, 10000ms Stop]
---
name: replays that chase each other end
keymap:
  keys: { KEY_A: { layer: enter a, replay: true } }
  layers: { a: { keys: { KEY_A: { layer: leave, replay: true } } } }
input: [tap KEY_A, tap KEY_UP]
expect: [0ms button up]
