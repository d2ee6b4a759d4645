element_sources += files(
  'gsthdrconverter.c',
  'gsthdrfault.c',
  'gsthdrfilter-allocation.c',
  'gsthdrfilter-faults.c',
  'gsthdrfilter-properties.c',
  'gsthdrfilter-settings.c',
  'gsthdrfilter.c',
  'gsthdrstats.c',
)
