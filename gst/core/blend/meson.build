core_sources += files(
  'blender.c',
  'fade.c',
  'layer.c',
  'survey.c',
)
if zimg_dep.found()
  core_sources += files('resize.c')
endif
loop_sources += files('loops.c')
