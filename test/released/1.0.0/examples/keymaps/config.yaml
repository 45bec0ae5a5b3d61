keymaps: [Lircmap.xml, keymap.xml, sofa.yaml]
