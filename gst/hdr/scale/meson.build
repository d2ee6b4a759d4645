element_sources += files(
  'gsthdrafd.c',
  'gsthdrscale.c',
  'gsthdrscalecaps.c',
  'gsthdrscalemetas.c',
  'gsthdrscalemethod.c',
)
