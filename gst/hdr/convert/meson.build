element_sources += files(
  'gsthdrcurves.c',
  'gsthdrfollower.c',
  'gsthdrgamma.c',
  'gsthdrmap.c',
  'gsthdrtranscode.c',
)
