kodi: { den: { event_port: "${EVENT_PORT}", rpc_port: "${RPC_PORT}" } }
devices: { ir: { type: lirc, socket: lircd } }
http: { listen: "127.0.0.1:${HTTP_PORT}", token: "${BRIDGE_TOKEN}" }
editor: phone-keymap.yaml
settings: phone-settings.yaml
state_dir: state
