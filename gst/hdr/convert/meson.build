element_sources += files(
  'gsthdrcurves.c',
  'gsthdrdynamic.c',
  'gsthdrgamma.c',
  'gsthdrmap.c',
  'gsthdrpaint.c',
  'gsthdrsourcepeak.c',
  'gsthdrtranscode.c',
)
