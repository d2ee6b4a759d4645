check_tool = executable(
  'gst-hdr-check',
  'chart.c', 'completeness.c', 'decode.c', 'facts.c', 'findings.c', 'html.c', 'main.c', 'options.c',
  'print.c', 'verdict.c',
  dependencies: common_dep,
  install: true,
)
install_man('gst-hdr-check.1')
