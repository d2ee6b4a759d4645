element_sources += files(
  'gsthdrformats.c',
  'gsthdrguesses.c',
  'gsthdrlabels.c',
  'gsthdrlosses.c',
  'gsthdrmetadata.c',
  'gsthdrnegotiation.c',
  'gsthdroffer.c',
  'gsthdroverrides.c',
  'gsthdrrefusal.c',
  'gsthdrscore.c',
  'gsthdrstream.c',
  'gsthdrtag.c',
)
