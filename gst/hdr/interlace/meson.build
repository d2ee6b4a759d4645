element_sources += files(
  'gstinterlacefilter.c',
)
