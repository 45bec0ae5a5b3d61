mqtt: { url: "mqtt://homeassistant.local", username: kodi, password: "${MQTT_PASSWORD}", home_assistant: true }
events:
  film-night: { show: Film night, do: ActivateWindow(Videos, MovieTitles) }
