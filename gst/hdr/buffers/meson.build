element_sources += files(
  'gsthdrallocation.c',
  'gsthdrframe.c',
  'gsthdrlayout.c',
  'gsthdrmetas.c',
  'gsthdrpool.c',
)
