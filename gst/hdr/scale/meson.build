element_sources += files(
  'gsthdrscale.c',
  'gsthdrscalecaps.c',
  'gsthdrscalemetas.c',
)
