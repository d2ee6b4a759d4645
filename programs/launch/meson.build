page = import('gnome').compile_resources('page', 'page.gresource.xml', source_dir: 'page')

launch_tool = executable(
  'gst-hdr-launch',
  'access.c', 'bus-events.c', 'change.c', 'console.c', 'control.c', 'element.c', 'events.c',
  'grabber.c', 'http-error.c', 'listener.c', 'luts.c', 'main.c', 'meter.c', 'metrics.c', 'model.c',
  'pace.c', 'player.c', 'presets.c', 'routes.c', 'server.c', 'state.c', 'status-line.c', page,
  dependencies: [common_dep, soup_dep],
  install: true,
)
install_man('gst-hdr-launch.1')
install_data('alerts.yml', install_dir: get_option('datadir') / 'gst-hdr')
