element_sources += files(
  'gsthdrsync-input.c',
  'gsthdrsync-latency.c',
  'gsthdrsync-negotiation.c',
  'gsthdrsync-output.c',
  'gsthdrsync-queue.c',
  'gsthdrsync.c',
  'gsthdrsynccaps.c',
  'gsthdrsyncframe.c',
  'gsthdrsyncpipeline.c',
)
