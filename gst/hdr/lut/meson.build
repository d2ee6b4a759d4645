element_sources += files(
  'gsthdrlut.c',
  'gsthdrlutconversion.c',
  'gsthdrlutstore.c',
)
