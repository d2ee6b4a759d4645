core_deps += zimg_dep
core_sources += files(
  'ahead.c',
  'borders.c',
  'lobes.c',
  'resampler.c',
  'ringing.c',
  'scaler.c',
  'stage.c',
  'twofold.c',
  'weights.c',
)
loop_sources += files('ringing-loops.c', 'samples.c')
