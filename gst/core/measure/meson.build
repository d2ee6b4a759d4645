core_sources += files(
  'active-area.c',
  'analyser.c',
  'ceiling.c',
  'flash-grid.c',
  'flash.c',
  'light.c',
  'outage.c',
  'percentile.c',
  'r103.c',
  'timeline.c',
)
loop_sources += files('code-loops.c', 'flash-loops.c', 'r103-loops.c')
