# What kodi-bridge.yaml cannot have, as its broker speaks no TLS. This one is only checked.
kodi: { host: den.invalid }
mqtt: { url: "mqtts://broker.invalid:8883", ca: ca.pem, cert: client.pem, key: client.key }
