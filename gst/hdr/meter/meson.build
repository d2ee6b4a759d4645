element_sources += files(
  'gsthdrmeter.c',
  'gsthdrmetermessages.c',
  'gsthdrmonitor.c',
)
