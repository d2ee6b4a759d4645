core_deps += zimg_dep
core_sources += files(
  'lobes.c',
  'resampler.c',
  'ringing.c',
  'scaler.c',
  'stage.c',
)
loop_sources += files('ringing-loops.c', 'samples.c')
