soak_sources = files('chain.c', 'choices.c', 'feed.c', 'keying.c', 'soak.c', 'stage.c')
soak_deps = [m_dep, gst_check_dep, gst_base_dep, gst_video_dep]
if get_option('b_sanitize') == 'thread'
  soak_sources += files('tsan-glib.c')
  soak_deps += cc.find_library('dl', required: false)
endif

soak = executable('soak', soak_sources, dependencies: soak_deps, export_dynamic: true)
test('soak', soak, args: ['--frames=3000', '--seed=1'], env: test_env, depends: plugin, timeout: 900)

on_air = executable('on-air', 'on-air.c', dependencies: [m_dep, gst_dep, gst_video_dep])
test('on-air', on_air, args: ['--seconds=1', '--width=64', '--height=36'], env: test_env, depends: plugin, timeout: 900)
