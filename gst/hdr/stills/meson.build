element_sources += files(
  'gsthdrsplitter.c',
  'gsthdrstill.c',
  'gsthdrstilldec-output.c',
  'gsthdrstilldec.c',
  'gsthdrstillenc.c',
  'limited-rgb.c',
)

subdir('png', if_found: png_dep)
subdir('exr', if_found: openexr_dep)
