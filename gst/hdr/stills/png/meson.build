element_deps += png_dep
element_sources += files(
  'gsthdrpngdec.c',
  'gsthdrpngenc.c',
  'png-chunks.c',
  'png-file.c',
)
