# sofa.yaml
remote: sofa # optional: a lircd remote, a pad's name or a device's name, or a list
keys:
  KEY_RED: ActivateWindow(Videos)
  KEY_OK: { tap: { button: select }, hold: ContextMenu }
  KEY_EJECTCD: noop
windows:
  FullscreenVideo:
    KEY_UP: ChapterOrBigStepForward
