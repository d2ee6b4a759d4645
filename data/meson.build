install_data('presets/GstHdrMap.prs', install_dir: get_option('datadir') / 'gstreamer-1.0' / 'presets')
meson.add_devenv({'GST_PRESET_PATH': meson.current_source_dir() / 'presets'})
