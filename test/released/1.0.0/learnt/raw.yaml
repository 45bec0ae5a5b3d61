# Written by `kodi-bridge learn`. List it under `keymaps` in the config.
# A key can also run an action, or have gestures:  KEY_OK: { tap: { button: select }, hold: ContextMenu }
version: 1
remote: raw
keys:
  KEY_UP: { button: up }                           # Up
  # Down was skipped: { button: down }
  KEY_LEFT: { button: left }                       # Left
