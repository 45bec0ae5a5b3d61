# kodi-bridge's page saves its settings here. You may move lines into the config, which has the same syntax.
# Names in ${...} get their values from the file of secrets beside this one.
version: 1
cameras:
  door:
    host: 127.0.12.2:28977
    username: viewer
    password: ${PAGE_724C172E6068_PASSWORD}
  yard:
    url: ${PAGE_724CB1FCFB2F_SECRET}
    username: viewer
    password: ${PAGE_724CA3E8DD1F_PASSWORD}
kodi:
  bedroom:
    host: 127.0.12.3
    event_port: 28977
    rpc_port: 28977
mqtt:
  url: mqtt://127.0.12.4:28977
  home_assistant_url: http://127.0.12.5:8123
  username: kodi
  password: ${PAGE_724C64DB73AB_PASSWORD}
  home_assistant: true
events:
  doorbell:
    mqtt: zigbee2mqtt/front-door
    camera: door
    when:
      action: single
    token: ${PAGE_724CBF86FB0D_TOKEN}
    do:
      - playback: pause
      - notify:
          title: Doorbell
          message: Someone is at the door
          image: camera:yard
          size: large
          duration: 15s
          refresh: 1s
          priority: high
          close_with_back: true
          kodi:
            - den
      - wait: 30s
      - playback: resume
  garage-reminder:
    show: Garage
    mqtt: zigbee2mqtt/garage
    becomes:
      contact: "false"
    for: 10m
    do:
      - notify:
          title: Garage
          message: It is still open
          expires: 1h
      - action: ActivateWindow(Home)
