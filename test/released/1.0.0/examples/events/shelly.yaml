http: { listen: "0.0.0.0:8977", token: "${BRIDGE_TOKEN}" }
events:
  doorbell:
    cooldown: 5s
    do:
      - playback: pause
      - notify: { title: Doorbell, image: "http://viewer:${CAMERA_PASSWORD}@camera.local/snap.jpg", duration: 15s }
      - wait: 30s
      - playback: resume
