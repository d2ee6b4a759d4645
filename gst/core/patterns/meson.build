core_sources += files(
  'bt2111.c',
  'bt814.c',
  'greys.c',
  'paint.c',
  'pattern.c',
)
