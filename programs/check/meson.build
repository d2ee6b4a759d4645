check_tool = executable(
  'gst-hdr-check',
  'chart.c', 'completeness.c', 'decode.c', 'facts.c', 'findings.c', 'history.c', 'html.c', 'main.c',
  'options.c', 'print.c', 'stills.c', 'verdict.c',
  dependencies: [tools_common_dep, elements_dep],
  install: true,
)
install_man('gst-hdr-check.1')
