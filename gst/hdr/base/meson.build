element_sources += files(
  'gsthdrconverter.c',
  'gsthdrfault.c',
  'gsthdrfilter-allocation.c',
  'gsthdrfilter-faults.c',
  'gsthdrfilter.c',
  'gsthdrheldevents.c',
  'gsthdrpeakwatch.c',
  'gsthdrpipeline.c',
  'gsthdrqos.c',
  'gsthdrstandin.c',
  'gsthdrworker.c',
)
