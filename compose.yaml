# KODI_HOST=192.168.1.20 docker compose up -d
services:
  kodi-bridge:
    build: { context: ., dockerfile: Containerfile }
    restart: unless-stopped
    init: true
    environment:
      - KODI_HOST # Kodi's name or address. It can also stand in a file .env, beside this one
      # - DOORBELL_PICTURE=http://camera.local/snap.jpg
    ports:
      - "8977:8977" # the page, and doorbells that call by HTTP
      - "8978:8978" # Kodi fetches pictures here. Keep both numbers the same
    volumes:
      - config:/config
volumes:
  config:
