core_sources += files(
  'active-area.c',
  'alarms.c',
  'analyser.c',
  'codes.c',
  'csv.c',
  'excess.c',
  'flash.c',
  'history.c',
  'light.c',
  'log.c',
  'outage.c',
  'percentile.c',
  'programme.c',
  'r103.c',
  'thumbnail.c',
  'timeline.c',
  'waveform.c',
  'window.c',
)
loop_sources += files('code-loops.c', 'flash-loops.c')
loop_sources += files('loops.c')
