element_sources += files(
  'gsthdrmeter.c',
  'gsthdrmetermessages.c',
  'gsthdrmonitor-properties.c',
  'gsthdrmonitor-signal.c',
  'gsthdrmonitor.c',
  'gsthdrwatchdog.c',
)
