mqtt: { url: "mqtt://broker.local", username: kodi, password: "${MQTT_PASSWORD}" }
events:
  garage-opened:
    mqtt: zigbee2mqtt/garage
    becomes: { contact: false }
    do: { notify: { title: Garage, message: The door has opened } }
  garage-left-open:
    mqtt: zigbee2mqtt/garage
    becomes: { contact: false }
    for: 10m
    do:
      - notify: { title: Garage, message: "Still open, battery {{battery}}%", expires: 1h }
