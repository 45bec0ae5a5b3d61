mqtt: { url: "mqtt://broker.local" }
events:
  doorbell:
    mqtt: zigbee2mqtt/front-door
    when: { action: [single, pressed] }
    cooldown: 10s
    do:
      - playback: pause
      - notify: { title: Doorbell, message: Someone is at the door, image: "http://camera.local/snap.jpg" }
