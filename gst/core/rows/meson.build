core_sources += files(
  'crop.c',
  'engine.c',
  'flip.c',
  'orient.c',
  'pack.c',
  'packing.c',
  'pool.c',
  'stage.c',
  'transpose.c',
  'upsample.c',
)
loop_sources += files('loops.c')
