mqtt: { url: "mqtts://broker.local", username: kodi, password: "${MQTT_PASSWORD}", ca: ca.pem }
