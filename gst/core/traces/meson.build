core_sources += files(
  'chromaticities.c',
  'density.c',
  'excess.c',
  'parade.c',
  'thumbnail.c',
  'vectors.c',
  'waveform.c',
)
loop_sources += files('loops.c')
