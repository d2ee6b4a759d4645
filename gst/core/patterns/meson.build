core_sources += files(
  'bt2111.c',
  'bt814.c',
  'conversion.c',
  'greys.c',
  'label.c',
  'paint.c',
  'pattern.c',
)
