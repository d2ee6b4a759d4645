core_sources += files(
  'prefilter.c',
  'taps.c',
)
avx2_sources += files('x86/taps-avx2.c')
