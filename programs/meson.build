if get_option('tools').allowed()
  cube_tool = executable(
    'gst-hdr-cube',
    'cube/chain.c', 'cube/main.c', 'cube/words.c',
    dependencies: elements_dep,
    install: true,
  )
endif

if get_option('tools').allowed() and json_dep.found()
  subdir('common')
  if soup_dep.found()
    subdir('launch')
  endif
  subdir('check')
endif
