<!-- Lircmap.xml -->
<lircmap>
  <remote device="sofa"><altname>sofa2</altname><title>KEY_AUX</title></remote>
</lircmap>
