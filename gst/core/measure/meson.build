core_sources += files(
  'alarms.c',
  'csv.c',
  'excess.c',
  'history.c',
  'light.c',
  'log.c',
  'loops.c',
  'programme.c',
  'r103.c',
  'thumbnail.c',
  'timeline.c',
  'waveform.c',
  'window.c',
)
avx2_sources += files('x86/loops-avx2.c')
avx512_sources += files('x86/loops-avx512.c')
