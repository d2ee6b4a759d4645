element_sources += files(
  'gsthdrbars.c',
  'gsthdrpatterncache.c',
  'gsthdrpatterncaps.c',
  'gsthdrpatternsrc.c',
  'gstpluge.c',
)
