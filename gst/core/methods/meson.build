core_sources += files(
  'cuts.c',
  'dynamic.c',
  'fixed-methods.c',
  'gamma.c',
  'light-stages.c',
  'map.c',
  'signal-stages.c',
  'survey.c',
  'transcode.c',
)
