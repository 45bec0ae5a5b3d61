# Every key of a keymap, and every kind of step with every option.
version: 1
remote: [sofa, sofa2]
keys:
  plain: Back
  builtin: ActivateWindow(Videos)
  literal: Skin.SetString(a,$${NAME})
  from_env: Skin.SetString(a,${GREETING})
  action: { action: Info, kodi: [den, bedroom] }
  buttons:
    - button: select
    - { button: a, map: KB }
    - { button: dpadup, map: XG }
    - { button: obc12, map: R2 }
    - { button: "3", map: "CC:wheel" }
    - { button: info, map: R1, kodi: bedroom }
  toast: { notify: Hello, kodi: attic }
  pause: { playback: pause, kodi: den }
  resume: { playback: resume }
  rpc: { rpc: Addons.ExecuteAddon, params: { addonid: script.hello, params: ["{{key}}"] }, kodi: bedroom }
  cec: [{ cec: on tv, device: tv, kodi: den }, { cec: "10:47:41" }]
  cec_others:
    - cec: standby all
    - cec: toggle audio
    - cec: input 2
    - cec: active
    - cec: volume up
    - cec: volume down audio
    - cec: mute
    - cec: on playback3
    - cec: on recorder3
    - cec: on tuner4
    - cec: standby 5
  ir: { ir: amp KEY_POWER, repeats: 2, transmitters: [1, 3], device: ir }
  ir_raw: { ir: table KEY_MUTE, device: raw }
  publish: { publish: { topic: "out/{{remote}}", payload: "{{key}} {{device}}", retain: true } }
  request:
    - request: { url: "http://${SITE}/get/{{key}}" }
    - request: { url: "http://${SITE}/post", body: hello }
    - request: { url: "http://${SITE}/put", method: PUT, body: { key: "{{key}}" }, headers: { X-Room: den }, timeout: 20s }
  exec: { exec: [./note, "{{key}}", two words], timeout: 20s }
  event: { event: doorbell }
  list: [Up, { wait: 10ms }, noop, Down]
  gestures: { tap: Left, double: Right }
  held: { tap: Left, hold: ContextMenu, release: Stop }
  long: { hold: Suspend, hold_time: 2s, repeat: true }
  repeating: { tap: Mute, repeat: true }
  once: { action: Up, repeat: false }
  first second: FullScreen
  /preset(\d)_(?P<name>\w+)/: RunScript(presets,{{1}},{{name}})
  windowed: Left
  layered: Left
  enter: { layer: enter one }
  brief: { layer: enter brief }
windows:
  Home:
    windowed: Right
  FullscreenVideo:
    plain: OSD
  "10025":
    plain: Info
layers:
  one:
    on_enter: Skin.SetBool(one)
    on_leave: Skin.Reset(one)
    keys:
      layered: PageUp
      switch: { layer: switch two }
  two:
    keys:
      layered: PageDown
      plain: { layer: leave, replay: true }
  brief:
    timeout: 20ms
    on_leave: Skin.Reset(brief)
