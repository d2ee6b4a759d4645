core_sources += files(
  'backends.c',
  'c-rows.c',
  'c-steps.c',
  'c-tables.c',
  'c-tiles.c',
  'convert.c',
  'curve.c',
  'engine.c',
  'fit.c',
  'format.c',
  'plan.c',
  'pool.c',
  'prefetch.c',
  'reader.c',
  'recipe-evaluate.c',
  'recipe.c',
  'rows.c',
  'scan.c',
  'table.c',
  'writer.c',
)
avx2_sources += files('x86/avx2.c', 'x86/rows-avx2.c', 'x86/tables-avx2.c')
avx512_sources += files('x86/avx512.c')
