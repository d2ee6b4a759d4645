element_deps += cairo_dep
element_sources += files(
  'axis.c',
  'banners.c',
  'canvas.c',
  'gsthdrscope.c',
  'gsthdrscopecaps.c',
  'preview.c',
  'view-brightness.c',
  'view-false-color.c',
  'view-waveform.c',
  'view-zebra.c',
)
