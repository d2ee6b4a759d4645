core_sources += files(
  'alarms.c',
  'csv.c',
  'excess.c',
  'history.c',
  'light.c',
  'log.c',
  'programme.c',
  'r103.c',
  'thumbnail.c',
  'timeline.c',
  'waveform.c',
  'window.c',
)
loop_sources += files('loops.c')
