if is_variable('check_tool')
  foreach name : ['check', 'check_jobs', 'check_reading', 'check_wholeness']
    test(
      'control-room-' + name.replace('_', '-'), python,
      args: files('test_@0@.py'.format(name)),
      env: test_env,
      depends: [plugin, check_tool],
      suite: 'python',
      timeout: 900,
    )
  endforeach
endif

# gst-hdr-launch from outside: as a command, over HTTP, and in a browser.
if not is_variable('launch_tool')
  subdir_done()
endif
foreach name : ['api', 'command', 'metrics', 'page', 'safety']
  test(
    'control-room-' + name, python,
    args: files('test_@0@.py'.format(name)),
    env: test_env,
    depends: [plugin, launch_tool],
    suite: 'python',
    timeout: 900,
  )
endforeach
