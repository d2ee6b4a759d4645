element_sources += files(
  'gsthdrcadence.c',
  'gsthdrconvert-frames.c',
  'gsthdrconvert-pictures.c',
  'gsthdrconvert-plan.c',
  'gsthdrconvert-stream.c',
  'gsthdrconvert.c',
  'gsthdrinputs.c',
  'gsthdrorientation.c',
  'gsthdrpresets.c',
  'gsthdrraster.c',
)
