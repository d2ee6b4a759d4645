fuzz_args = ['-fsanitize=fuzzer,address,undefined', '-fno-sanitize-recover=all']
have_libfuzzer = cc.get_id() == 'clang' and cc.links(
  'int LLVMFuzzerTestOneInput (const char *data, unsigned long size) { return 0; }',
  args: fuzz_args,
  name: 'libFuzzer',
)

# Each reader is compiled again, so that libFuzzer sees its branches.
foreach name, reader : {'cube': cube_reader_sources, 'icc': icc_sources}
  target = files('fuzz-@0@.c'.format(name))
  test(
    'fuzz-@0@-seeds'.format(name),
    executable('replay-' + name, target, 'replay.c', dependencies: core_dep),
    args: meson.current_source_dir() / 'seeds' / name,
  )
  if have_libfuzzer
    executable(
      'fuzz-' + name, target, 'libfuzzer.c', reader,
      c_args: fuzz_args,
      link_args: fuzz_args,
      dependencies: core_dep,
      build_by_default: false,
    )
  endif
endforeach
