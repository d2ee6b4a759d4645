core_deps += zimg_dep
core_sources += files(
  'pass.c',
  'resampler.c',
  'scaler.c',
)
loop_sources += files('samples.c')
