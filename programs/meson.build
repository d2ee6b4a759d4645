subdir('common')
cube_tool = executable(
  'gst-hdr-cube',
  'cube/chain.c', 'cube/launch-line.c', 'cube/main.c',
  dependencies: [common_dep, elements_dep],
  install: true,
)
if json_dep.found()
  subdir('check', if_found: ffmpeg_deps)
  subdir('launch', if_found: soup_dep)
endif
