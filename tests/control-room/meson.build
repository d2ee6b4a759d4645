# The programs from outside: as commands, over HTTP, and in a browser.
foreach tool, names : {
  'check_tool': ['check', 'check_jobs', 'check_reading', 'check_wholeness'],
  'launch_tool': ['api', 'command', 'metrics', 'page', 'safety'],
}
  foreach name : is_variable(tool) ? names : []
    test(
      'control-room-' + name.replace('_', '-'), python,
      args: files('test_@0@.py'.format(name)),
      env: test_env,
      depends: [plugin, get_variable(tool)],
      suite: 'python',
      timeout: 900,
    )
  endforeach
endforeach
