# sofa.yaml, which `kodi-bridge learn` can write for you
keys:
  KEY_RED: ActivateWindow(Videos)
  KEY_OK: { hold: ContextMenu }
  KEY_POWER: [{ cec: standby tv }, { ir: amp KEY_POWER }]
