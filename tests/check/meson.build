common_lib = static_library(
  'test-common',
  files(
    'common/cases.c',
    'common/cube-file.c',
    'common/environment.c',
    'common/frames.c',
    'common/kernel-timer.c',
    'common/messages.c',
    'common/picture.c',
    'common/reference-color.c',
    'common/reference-controls.c',
    'common/reference-map.c',
    'common/reference-transcode.c',
    'common/reference.c',
    'common/run.c',
  ),
  dependencies: test_deps,
)

executable('list-backends', 'list-backends.c', dependencies: core_dep)

check_tests = [
  'libs/ancillary',
  'libs/color-signals',
  'libs/color-tone-curves',
  'libs/convert',
  'libs/cube-reader',
  'libs/deinterlace',
  'libs/half-floats',
  'libs/kernels',
  'libs/gamut-kernels',
  'libs/measure-programme',
  'libs/orc-formulas',
  'libs/orc-programs',
  'libs/orient',
  'libs/reference-model',
  'libs/rows',
  'libs/scale-kernels',
  'libs/sync-schedule',
  'libs/test-pictures',
  'elements/any-format',
  'elements/convert-accuracy',
  'elements/convert-alpha',
  'elements/convert-chroma',
  'elements/convert-dither',
  'elements/convert-extremes',
  'elements/convert-formats',
  'elements/convert-metadata',
  'elements/convert-standards',
  'elements/dynamic-state',
  'elements/hdrkeyer-pixels',
  'elements/hdrlut-loading',
  'elements/hdrlut',
  'elements/hdrmeter-levels',
  'elements/hdrmeter-signal',
  'elements/hdrmeter-stream',
  'elements/hdrsync',
  'elements/interlacefilter',
  'elements/legalize',
  'elements/sources',
  'elements/stills',
  'pipelines/live-control',
  'pipelines/live-faults',
  'pipelines/live-properties',
  'pipelines/live-resources',
  'pipelines/live-switching',
  'pipelines/negotiation-caps',
  'pipelines/negotiation',
  'pipelines/on-fault',
  'pipelines/status',
]
if zimg_dep.found()
  check_tests += [
    'libs/scale-stages',
    'elements/hdrconvert-stream',
    'elements/hdrscale-pictures',
    'elements/hdrscale-stream',
  ]
endif
foreach path : check_tests
  name = path.replace('/', '-')
  program = executable(
    name, path + '.c',
    link_with: common_lib,
    dependencies: [test_deps, path == 'libs/ancillary' ? elements_dep : []],
    override_options: 'optimization=1',
  )
  test(name, program, env: test_env, depends: plugin, timeout: 900)
endforeach
