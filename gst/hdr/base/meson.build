element_sources += files(
  'gsthdrconverter-negotiation.c',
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
