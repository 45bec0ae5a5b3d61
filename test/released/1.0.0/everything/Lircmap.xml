<lircmap>
  <remote device="xml">
    <altname>xml2</altname>
    <title>KEY_AUX</title>
    <obc101>KEY_SAT</obc101>
    <playlist>KEY_CD</playlist>
  </remote>
</lircmap>
