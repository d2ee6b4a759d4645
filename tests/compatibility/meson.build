release_env = test_env
release_env.set('GST_PRESET_PATH', meson.project_source_root() / 'data' / 'presets')

has_programs = get_option('tools').allowed()
not_built = []
foreach names, is_built : {
  'hdrscope': cairo_dep.found(),
  'hdrpngdec hdrpngenc': png_dep.found(),
  'hdrexrdec hdrexrenc': openexr_dep.found(),
  'hdrscale': zimg_dep.found(),
  'gst-hdr-cube': has_programs,
  'gst-hdr-check': is_variable('check_tool'),
  'gst-hdr-launch': has_programs and json_dep.found() and soup_dep.found(),
}
  if not is_built
    not_built += names
  endif
endforeach
release_env.set('GST_HDR_NOT_BUILT', ' '.join(not_built))

# The folders under releases/, which record.py makes.
foreach release : ['0.1.0', '0.2.0']
  test(
    'compatibility-' + release, python,
    args: [files('test_releases.py'), release],
    env: release_env,
    depends: plugin,
    suite: 'python',
    timeout: 900,
  )
endforeach
