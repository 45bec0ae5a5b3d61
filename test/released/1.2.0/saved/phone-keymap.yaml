# kodi-bridge's page saves keys here. You may edit this too: your changes and comments stay.
version: 1
keys:
  btn_1: { acts_as: KEY_UP }
  btn_2: { acts_as: KEY_DOWN }
