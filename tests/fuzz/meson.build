fuzz_args = ['-fsanitize=fuzzer,address,undefined', '-fno-sanitize-recover=all']
have_libfuzzer = cc.get_id() == 'clang' and cc.links(
  'int LLVMFuzzerTestOneInput (const char *data, unsigned long size) { return 0; }',
  args: fuzz_args,
  name: 'libFuzzer',
)

readers = {'cube': [cube_reader_sources, core_dep], 'icc': [icc_sources, core_dep]}
if codecparsers_dep.found()
  readers += {'bitstream': [bitstream_sources + files('../../gst/hdr/caps/gsthdrlabels.c'), elements_dep]}
endif

# Each reader is compiled again, so that libFuzzer sees its branches.
foreach name, reader : readers
  target = files('fuzz-@0@.c'.format(name))
  test(
    'fuzz-@0@-seeds'.format(name),
    executable('replay-' + name, target, 'replay.c', dependencies: reader[1]),
    args: meson.current_source_dir() / 'seeds' / name,
  )
  if have_libfuzzer
    executable(
      'fuzz-' + name, target, 'libfuzzer.c', reader[0],
      c_args: fuzz_args,
      link_args: fuzz_args,
      dependencies: reader[1],
      build_by_default: false,
    )
  endif
endforeach
