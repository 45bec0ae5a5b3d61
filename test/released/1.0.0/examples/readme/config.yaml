kodi:
  living-room: { host: 192.168.1.20 } # in Kodi: Settings > Services > Control > allow other systems
keymaps: [sofa.yaml] # Lircmap.xml and keymap.xml work too
http: { listen: "0.0.0.0:8977", token: "${BRIDGE_TOKEN}" } # for your phone
mqtt: { url: "mqtt://broker.local" }
events:
  doorbell:
    mqtt: zigbee2mqtt/front-door
    when: { action: single }
    do:
      - playback: pause
      - notify: { title: Doorbell, image: "http://camera.local/snap.jpg" }
