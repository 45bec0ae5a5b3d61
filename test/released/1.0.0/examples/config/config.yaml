kodi:
  living-room: { host: 127.0.0.1 }
  bedroom: { host: bedroom.local }
devices:
  ir: { type: lirc }
  tv: { type: cec }
timing: { hold: 600ms }
