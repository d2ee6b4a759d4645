core_sources += files(
  'backends.c',
  'c-gamut.c',
  'c-rows.c',
  'c-steps.c',
  'c-tables.c',
  'c-tiles.c',
  'c-twofold.c',
  'fit.c',
  'prefetch.c',
  'step.c',
)
avx2_sources += files(
  'x86/avx2.c',
  'x86/formulas-avx2.c',
  'x86/pieces-avx2.c',
  'x86/powers-avx2.c',
  'x86/rows-avx2.c',
  'x86/tables-avx2.c',
)
avx512_sources += files('x86/avx512.c', 'x86/curves-avx512.c')
