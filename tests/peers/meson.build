# Results beside those of another implementation: zimg, OpenColorIO, OpenImageIO, ffmpeg.
foreach name : [
  'cube_tool',
  'deinterlace',
  'gamma_accuracy',
  'interlace',
  'lut',
  'meter',
  'parse_element',
  'parse_labels',
  'scale',
  'slog3',
  'stills_exr',
  'stills_png',
  'zscale',
]
  test(
    'peers-' + name, python,
    args: files('test_@0@.py'.format(name)),
    env: test_env,
    depends: plugin,
    suite: 'python',
    timeout: 900,
  )
endforeach
