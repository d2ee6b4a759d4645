cube_reader_sources = files(
  'cube.c',
  'extrapolate.c',
  'hints.c',
  'lines.c',
  'other-formats.c',
  'reader.c',
  'remarks.c',
  'stages.c',
)
core_sources += cube_reader_sources + files('bake.c', 'load.c', 'writer.c')
