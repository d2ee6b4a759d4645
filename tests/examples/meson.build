playout = executable('playout', 'playout.c', dependencies: gst_dep)

example_env = test_env
example_env.set('GST_PRESET_PATH', meson.project_source_root() / 'data' / 'presets')
# Keeps the user's own presets out of the tests.
example_env.set('XDG_DATA_HOME', meson.current_build_dir() / 'user-data')

foreach name : ['examples', 'links', 'presets', 'recipes']
  test(
    name, python,
    args: files('test_@0@.py'.format(name)),
    env: example_env,
    depends: [plugin, playout],
    suite: 'python',
    timeout: 900,
  )
endforeach
