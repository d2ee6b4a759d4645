element_deps += [codecparsers_dep, declare_dependency(compile_args: '-DGST_USE_UNSTABLE_API')]
bitstream_sources = files(
  'gsthdrheaders-av1.c',
  'gsthdrheaders-nal.c',
  'gsthdrtracker.c',
)
element_sources += bitstream_sources + files(
  'gsthdrautoparse.c',
  'gsthdrlabeller.c',
  'gsthdrparse.c',
)
