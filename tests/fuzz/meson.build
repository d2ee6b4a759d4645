test(
  'fuzz-cube-seeds',
  executable('replay-cube', 'fuzz-cube.c', 'replay.c', dependencies: core_dep),
  args: meson.current_source_dir() / 'seeds',
)

# The reader is compiled again here so that libFuzzer sees its branches.
fuzz_args = ['-fsanitize=fuzzer,address,undefined', '-fno-sanitize-recover=all']
if cc.get_id() == 'clang' and cc.links(
  'int LLVMFuzzerTestOneInput (const char *data, unsigned long size) { return 0; }',
  args: fuzz_args,
  name: 'libFuzzer',
)
  executable(
    'fuzz-cube',
    'fuzz-cube.c',
    '../../gst/core/cube/cube.c',
    '../../gst/core/cube/decimal.c',
    '../../gst/core/cube/extrapolate.c',
    '../../gst/core/cube/lines.c',
    '../../gst/core/cube/reader.c',
    '../../gst/core/cube/remarks.c',
    '../../gst/core/cube/stages.c',
    c_args: fuzz_args,
    link_args: fuzz_args,
    dependencies: core_dep,
    build_by_default: false,
  )
endif
