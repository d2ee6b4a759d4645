element_sources += files(
  'gsthdrformats.c',
  'gsthdrguesses.c',
  'gsthdrlosses.c',
  'gsthdrmetadata.c',
  'gsthdrnegotiation.c',
  'gsthdroffer.c',
  'gsthdroverrides.c',
  'gsthdrstream.c',
  'gsthdrtag.c',
)
