core_sources += files(
  'convert.c',
  'engine.c',
  'legalizer.c',
  'plan.c',
  'premultiply.c',
  'reader.c',
  'rescale.c',
  'scan.c',
  'writer.c',
)
loop_sources += files('rescale-loops.c')
