core_sources += files(
  'bake.c',
  'cube.c',
  'decimal.c',
  'extrapolate.c',
  'lines.c',
  'reader.c',
  'remarks.c',
  'stages.c',
  'writer.c',
)
