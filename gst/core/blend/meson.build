core_sources += files(
  'blender.c',
  'layer.c',
)
loop_sources += files('loops.c')
