# What the programs share. gst-hdr-cube must build without JSON-GLib.
common_sources = files('messages.c', 'preview.c', 'property.c', 'text.c')
if json_dep.found()
  common_sources += files('json.c')
endif
common_deps = [core_dep, gst_video_dep, json_dep]
common_dep = declare_dependency(
  link_with: static_library('programs-common', common_sources, dependencies: common_deps),
  include_directories: include_directories('..'),
  dependencies: common_deps,
)
