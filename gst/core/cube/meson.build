core_sources += files(
  'bake.c',
  'cube.c',
  'decimal.c',
  'extrapolate.c',
  'hints.c',
  'lines.c',
  'load.c',
  'other-formats.c',
  'reader.c',
  'remarks.c',
  'stages.c',
  'writer.c',
)
