element_sources += files(
  'gsthdrancillary.c',
  'gsthdrcaptionqueue.c',
  'gsthdrcaptiontrack.c',
  'gsthdrcdp.c',
  'gsthdrpacket.c',
  'gsthdrtimecode.c',
)
