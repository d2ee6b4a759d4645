subdir('core')

# The elements are a library so that gst-hdr-cube can use them too.
subdir('hdr')
elements_lib = static_library('hdr-elements', element_sources, dependencies: element_deps)
elements_dep = declare_dependency(link_with: elements_lib, dependencies: element_deps)

plugin = shared_module(
  'gsthdr', 'hdr/plugin.c',
  dependencies: elements_dep,
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
)
plugin_dir = meson.current_build_dir()
meson.add_devenv({'GST_PLUGIN_PATH': plugin_dir})
