# With tls.yaml: every key of the config, and every setting of every device. The environment gives the addresses.
kodi:
  den: { host: 127.0.0.1, event_port: "${DEN_EVENTS}", rpc_port: "${DEN_RPC}" }
  bedroom: { host: 127.0.0.1, event_port: "${BEDROOM_EVENTS}", rpc_port: "${BEDROOM_RPC}" }
  hall: { host: 127.0.0.1, event_port: "${HALL_EVENTS}", rpc_port: "${HALL_RPC}" }
  attic: { host: 127.0.0.1, event_port: "${ATTIC_EVENTS}", rpc_port: false }

devices:
  ir: { type: lirc, socket: lircd, release_timeout: 50ms, release_suffix: _OFF }
  upstairs: { type: lirc, host: 127.0.0.1, port: "${UPSTAIRS_PORT}", kodi: bedroom }
  kitchen: { type: lirc, socket: kitchen-lircd, release_timeout: 50ms, forward: far }
  tv: { type: cec, adapter: ./adapter, name: Films, hdmi_port: 2, release_timeout: 600ms, command: "${FOLDER}/cec-client" }
  pad: { type: joystick, path: js, name: Test pad, dead_zone: 0.5 }
  usb:
    type: evdev
    path: event
    name: Test stick
    dead_zone: 0.4
    axis_min: 0
    axis_max: 255
    trigger_max: 1023
    bits: 32
  old: { type: eventclient, listen: "127.0.0.1:${CLIENT_PORT}", release_timeout: 2s, dead_zone: 0.3 }
  raw: { type: mode2, path: lirc-in, send_path: lirc-out, keytable: [table.toml, old-table] }
  jack: { type: audio, capture: "plughw:1", rate: 48000, channels: 2, keytable: table.toml, command: "${FOLDER}/arecord" }

keymaps: [Lircmap.xml, keymap.xml, keymap.yaml]

timing: { hold: 100ms, double: 20s, sequence: 0.5m, repeat_delay: 50ms, repeat_interval: 20ms }

http: { listen: "127.0.0.1:${HTTP_PORT}", token: "${BRIDGE_TOKEN}" }

mqtt:
  url: "mqtt://127.0.0.1:${BROKER_PORT}"
  username: kodi
  password: "${MQTT_PASSWORD}"
  prefix: house/bridge
  home_assistant: true
  discovery_prefix: discovery

pictures:
  hosts: [camera.invalid, "${SITE}"]
  port: "${PICTURE_PORT}"
  url: "http://127.0.0.1:${PICTURE_PORT}"

state_dir: state

events:
  doorbell:
    mqtt: [door/front, door/+/side]
    when: { action: [single, pressed], after.label: person }
    show: Ring
    do: { publish: { topic: out/doorbell, payload: "{{topic}} {{action}} {{after.zones.0}}{{missing}}" } }
  garage:
    mqtt: garage
    becomes: { contact: false }
    do: { publish: { topic: out/garage, payload: "{{count}}" } }
  left.open:
    mqtt: window
    becomes: open
    for: 20ms
    cooldown: 1h 30m
    do: { publish: { topic: out/window, payload: "{{payload}}" } }
  echo:
    show: true
    do: { publish: { topic: out/echo, payload: { who: "{{who}}", count: "{{count}}" }, retain: true } }
  paused:
    state: kodi.den.playback
    becomes: paused
    do: { publish: { topic: out/paused, payload: "{{value}}" } }
  tv-off:
    state: cec.tv.power
    when: standby
    cooldown: 2d
    do: { publish: { topic: out/tv-off } }
  person:
    mqtt: camera/events
    do:
      notify:
        title: "At the {{camera}}"
        message: Look
        image: "mqtt:camera/{{camera}}/snapshot"
        duration: 1.5s
        expires: 10m
        kodi: [hall]
        via: rpc
