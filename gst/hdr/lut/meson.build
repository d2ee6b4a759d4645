element_sources += files(
  'gsthdrlut.c',
  'gsthdrlutconversion.c',
  'gsthdrlutmisuse.c',
  'gsthdrlutstore.c',
)
