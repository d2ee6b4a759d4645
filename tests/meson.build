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
test_env.set('CK_DEFAULT_TIMEOUT', '300')

test_deps = [core_dep, gst_check_dep, gst_app_dep, gst_video_dep, gst_controller_dep]
test_includes = include_directories('check')
common_sources = run_command(list_sources, 'check/common', check: true).stdout().split()
common_lib = []
if common_sources.length() > 0
  common_lib = static_library('test-common', common_sources, include_directories: test_includes, dependencies: test_deps)
endif
test_dep = declare_dependency(link_with: common_lib, include_directories: test_includes, dependencies: test_deps)

foreach source : run_command(list_sources, 'check/libs', 'check/elements', 'check/pipelines', check: true).stdout().split()
  name = fs.name(fs.parent(source)) + '-' + fs.stem(source)
  test(name, executable(name, source, dependencies: test_dep, override_options: 'optimization=1'), env: test_env, depends: plugin, timeout: 900)
endforeach

# Debian's Python modules belong to the system's interpreter, which may not be first on PATH.
python = find_program('/usr/bin/python3', 'python3', required: false)
foreach script : run_command('sh', '-c', 'ls peers/test_*.py 2>/dev/null; true', check: true).stdout().split()
  test('peers-' + fs.stem(script).replace('test_', ''), python, args: files(script), env: test_env, depends: plugin, suite: 'python', timeout: 900)
endforeach

foreach folder : ['benchmarks', 'examples', 'fuzz', 'soak']
  if fs.exists(folder / 'meson.build')
    subdir(folder)
  endif
endforeach
