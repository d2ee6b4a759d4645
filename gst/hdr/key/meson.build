element_sources += files(
  'gsthdrblend.c',
  'gsthdrkeyer-events.c',
  'gsthdrkeyer-frames.c',
  'gsthdrkeyer-queries.c',
  'gsthdrkeyer-seek.c',
  'gsthdrkeyer.c',
  'gsthdrkeyerpad.c',
  'gsthdroverlay.c',
)
