cameras:
  door: { host: "192.168.1.30:8080", username: viewer, password: "${SECRET}", make: reolink }
  gate: { host: gate.local, make: amcrest }
  shed: { host: shed.local, make: dahua }
  hall: { host: hall.local, make: hikvision }
  lane: { host: lane.local, make: doorbird }
  roof: { host: roof.local, make: onvif }
  yard: { url: "rtsp://192.168.1.31/sub", username: viewer, password: "${SECRET}" }
  porch: { url: "http://ha.local:8123/api/camera_proxy/camera.porch", headers: { Authorization: "Bearer ${SECRET}" } }
add_devices:
  pads: { type: evdev, match: xbox }
  receiver: { type: mode2 }
ir_codes:
  amp power: nec 0x408
  amp odd: +9000 -4500 +560 -560 +560 -1690 +560 -560 +560 -560 +560 -1690 +560 -560 +560 -1690 +560
mqtt: { url: "mqtts://192.168.1.5", servername: broker.example, home_assistant: true, home_assistant_url: "http://ha.local:8123" }
http: { listen: "0.0.0.0:8977", token: "${SECRET}" }
settings: phone-settings.yaml
events:
  doorbell:
    camera: [door, gate]
    token: "${SECRET}-doorbell"
    do:
      - notify: { title: "At the {{camera}}", image: "camera:door", close_with_back: true }
      - ir: amp power
