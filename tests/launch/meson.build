# Elements in launch lines, with their pictures and messages read back in Python.
foreach name : [
  'conversion_bars',
  'dynamic',
  'feeds',
  'footage',
  'format_choice',
  'gamma_pipelines',
  'keyer',
  'keyer_timing',
  'line_up',
  'lut_files',
  'meter_area',
  'meter_flash',
  'meter_limits',
  'meter_log',
  'overlay',
  'paint',
  'scope',
  'scope_feeds',
  'sdr_output',
  'scope_traces',
  'stills_feeds',
  'stills_files',
]
  test(
    'launch-' + name, python,
    args: files('test_@0@.py'.format(name)),
    env: test_env,
    depends: plugin,
    suite: 'python',
    timeout: 900,
  )
endforeach
