# kodi-bridge's page saves keys here. You may edit this too: your changes and comments stay.
version: 1
keys:
  KEY_RED: { tap: { event: doorbell }, hold: ActivateWindow(Videos,MovieTitles) }
windows:
  fullscreenvideo:
    raw_0x11adac53: { double: { button: select } }
