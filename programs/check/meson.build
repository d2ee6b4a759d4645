check_sources = files(
  'chart.c', 'facts.c', 'findings.c', 'html.c', 'jobs.c', 'main.c', 'moments.c', 'options.c',
  'print.c', 'verdict.c',
  'read/complaint.c', 'read/container.c', 'read/ledger-audit.c', 'read/ledger.c', 'read/meter.c',
  'read/picture.c', 'read/reader.c', 'read/source.c', 'read/tags.c', 'read/track.c',
)
if codecparsers_dep.found()
  check_sources += files('read/bitstream.c')
endif
check_tool = executable(
  'gst-hdr-check', check_sources,
  dependencies: [common_dep, elements_dep, ffmpeg_deps],
  install: true,
)
install_man('gst-hdr-check.1')
