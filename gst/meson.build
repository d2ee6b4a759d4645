# The colour library, the engine and the methods: all that needs no GStreamer.
core_deps = [m_dep, glib_dep, orc_dep]
x86_libs = []
if have_x86
  foreach name, flags : {
    'avx2': ['-mavx2', '-mfma'],
    'avx512': ['-mavx2', '-mfma', '-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl'],
  }
    found = run_command('sh', '-c', 'ls */x86/*' + name + '.c 2>/dev/null; true', check: true)
    if found.stdout() != ''
      x86_libs += static_library(
        'hdr-' + name, found.stdout().split(),
        c_args: flags,
        include_directories: includes,
        dependencies: core_deps,
      )
    endif
  endforeach
endif

core_lib = static_library(
  'hdr-core',
  run_command(list_sources, 'color', 'engine', 'methods', 'measure', 'patterns', 'cube', 'interlace', check: true).stdout().split(),
  orc_sources,
  link_whole: x86_libs,
  include_directories: includes,
  dependencies: core_deps,
)
core_dep = declare_dependency(link_with: core_lib, include_directories: includes, dependencies: core_deps)

element_folders = ['hdr/base', 'hdr/convert', 'hdr/meter', 'hdr/sources', 'hdr/lut', 'hdr/interlace', 'hdr/stills']
element_deps = [core_dep, gst_dep, gst_base_dep, gst_video_dep]
foreach folder, dep : {'hdr/scope': cairo_dep, 'hdr/png': png_dep, 'hdr/exr': openexr_dep}
  if dep.found()
    element_folders += folder
    element_deps += dep
  endif
endforeach

elements_lib = static_library(
  'hdr-elements', run_command(list_sources, element_folders, check: true).stdout().split(),
  dependencies: element_deps,
)
elements_dep = declare_dependency(link_with: elements_lib, dependencies: element_deps)

plugin = shared_module(
  'gsthdr', 'hdr/plugin.c',
  dependencies: elements_dep,
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
)
plugin_dir = meson.current_build_dir()
meson.add_devenv({'GST_PLUGIN_PATH': plugin_dir})
