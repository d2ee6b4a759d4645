core_sources += files(
  'convert.c',
  'legalizer.c',
  'plan.c',
  'premultiply.c',
  'reader.c',
  'requantize.c',
  'scan.c',
  'writer.c',
)
loop_sources += files('requantize-loops.c')
