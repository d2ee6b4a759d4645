release_env = test_env
release_env.set('GST_PRESET_PATH', meson.project_source_root() / 'data' / 'presets')

# The folders under releases/, which record.py makes.
foreach release : ['0.1.0']
  test(
    'compatibility-' + release, python,
    args: [files('test_releases.py'), release],
    env: release_env,
    depends: plugin,
    suite: 'python',
    timeout: 900,
  )
endforeach
