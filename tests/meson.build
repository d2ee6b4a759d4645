gst_check_dep = dependency('gstreamer-check-1.0', version: gst_version, required: get_option('tests'))
gst_app_dep = dependency('gstreamer-app-1.0', version: gst_version, required: get_option('tests'))
gst_controller_dep = dependency('gstreamer-controller-1.0', required: get_option('tests'))
if not (gst_check_dep.found() and gst_app_dep.found() and gst_controller_dep.found())
  subdir_done()
endif

test_env = environment()
test_env.set('GST_PLUGIN_PATH_1_0', plugin_dir)
test_env.set('GST_REGISTRY_1_0', meson.current_build_dir() / 'registry.bin')
test_env.set('GST_HDR_SOURCE_DIR', meson.project_source_root())
test_env.set('GST_HDR_BUILD_DIR', meson.project_build_root())
test_env.set('PYTHONPATH', meson.current_source_dir() / 'support')
test_env.set('CK_DEFAULT_TIMEOUT', '300')

test_deps = [core_dep, gst_check_dep, gst_app_dep, gst_video_dep, gst_controller_dep]

# Debian's Python modules belong to the system's interpreter, which may not be first on PATH.
python = find_program(get_option('python'), 'python3', required: get_option('tests'))

subdir('check')
subdir('fuzz')
subdir('soak')
if python.found()
  subdir('launch')
  subdir('peers')
  subdir('examples')
  subdir('compatibility')
  subdir('control-room')
endif
