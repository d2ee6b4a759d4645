element_sources += files(
  'gsthdrblend.c',
  'gsthdrkeyer-frame.c',
  'gsthdrkeyer-programme.c',
  'gsthdrkeyer.c',
  'gsthdrkeyerpad.c',
  'gsthdroverlay.c',
  'gsthdrpicturequeue.c',
  'gsthdrtiming-graphics.c',
  'gsthdrtiming-upstream.c',
  'gsthdrtiming.c',
  'gsthdrtrack.c',
)
