page = import('gnome').compile_resources('page', 'page.gresource.xml', source_dir: 'page')

launch_tool = executable(
  'gst-hdr-launch',
  'change.c', 'console.c', 'element.c', 'events.c', 'guard.c', 'inbox.c', 'listener.c', 'luts.c',
  'main.c', 'meter.c', 'metrics.c', 'pace.c', 'picture.c', 'player.c', 'presets.c', 'property.c',
  'refusal.c', 'room.c', 'routes.c', 'server.c', 'state.c', 'status-line.c', page,
  dependencies: [tools_common_dep, core_dep, soup_dep, gst_video_dep],
  install: true,
)
install_man('gst-hdr-launch.1')
install_data('alerts.yml', install_dir: get_option('datadir') / 'gst-hdr')
