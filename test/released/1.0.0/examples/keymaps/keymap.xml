<!-- keymap.xml -->
<keymap>
  <global>
    <remote><select mod="longpress">ContextMenu</select></remote>
  </global>
  <FullscreenVideo>
    <remote><select>OSD</select></remote>
  </FullscreenVideo>
</keymap>
