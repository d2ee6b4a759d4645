# What gst-hdr-launch and gst-hdr-check share.
tools_common_dep = declare_dependency(
  link_with: static_library('tools-common', 'json.c', 'text.c', dependencies: [gst_dep, json_dep]),
  include_directories: include_directories('..'),
  dependencies: [gst_dep, json_dep, m_dep],
)
