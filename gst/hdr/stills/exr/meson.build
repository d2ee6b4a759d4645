element_deps += openexr_dep
element_sources += files(
  'exr-color-space.c',
  'exr-context.c',
  'exr-header.c',
  'exr-layer.c',
  'exr-light.c',
  'exr-measure.c',
  'exr-read.c',
  'exr-write.c',
  'extended-pq.c',
  'gsthdrexrdec.c',
  'gsthdrexrenc.c',
)
