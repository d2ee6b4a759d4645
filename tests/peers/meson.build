peer_tests = [
  'cube_tool',
  'dynamic',
  'footage',
  'gamma_accuracy',
  'gamma_pipelines',
  'interlace',
  'line_up',
  'lut',
  'meter',
  'meter_log',
  'scope',
  'stills_exr',
  'stills_files',
  'stills_png',
  'zscale',
]
foreach name : peer_tests
  test(
    'peers-' + name, python,
    args: files('test_@0@.py'.format(name)),
    env: test_env,
    depends: plugin,
    suite: 'python',
    timeout: 900,
  )
endforeach
