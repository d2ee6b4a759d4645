element_sources += files(
  'gsthdrsync-input.c',
  'gsthdrsync-latency.c',
  'gsthdrsync-output.c',
  'gsthdrsync.c',
  'gsthdrsynccaps.c',
  'gsthdrsyncframe.c',
  'gsthdrsyncpipeline.c',
  'gsthdrtimecode.c',
)
