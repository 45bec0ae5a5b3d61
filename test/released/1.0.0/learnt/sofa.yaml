# Written by `kodi-bridge learn`. List it under `keymaps` in the config.
# A key can also run an action, or have gestures:  KEY_OK: { tap: { button: select }, hold: ContextMenu }
version: 1
remote: sofa
keys:
  ARROW_N: { button: up }                          # Up
  # Down was skipped: { button: down }
  ARROW_S: { button: left }                        # Left
