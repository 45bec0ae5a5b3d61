# docs/install.md has the steps.
services:
  kodi-bridge:
    build: { context: ., dockerfile: Containerfile }
    restart: unless-stopped
    init: true
    environment:
      # Give these in a file .env, beside this one.
      - KODI_HOST # Kodi's name or address
      - DOORBELL_PICTURE # the address of your camera's picture, if you have one
    ports:
      - "8977:8977" # the page, and doorbells that call by HTTP
      - "8978:8978" # Kodi fetches pictures here. Keep both numbers the same
    volumes:
      - config:/config
volumes:
  config:
