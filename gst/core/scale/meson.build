core_deps += zimg_dep
core_sources += files(
  'resampler.c',
  'scaler.c',
  'stage.c',
)
loop_sources += files('samples.c')
