# The colour library, the engine and the methods: all that needs no GStreamer.
core_deps = [m_dep, glib_dep, orc_dep]
core_sources = []
loop_sources = []  # compiled for every instruction set; see kernels/loops.h
avx2_sources = []
avx512_sources = []
foreach folder : [
  'color', 'picture', 'recipe', 'kernels', 'rows', 'convert', 'methods', 'blend', 'interlace',
  'files', 'measure', 'patterns', 'cube', 'programme', 'traces', 'log', 'sync',
]
  subdir(folder)
endforeach
subdir('scale', if_found: zimg_dep)
subdir('reformat', if_found: zimg_dep)

x86_libs = []
if have_x86
  avx2_args = ['-mavx2', '-mfma']
  avx512_args = avx2_args + ['-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl']
  foreach set : [['avx2', 8, avx2_args, avx2_sources], ['avx512', 16, avx512_args, avx512_sources]]
    x86_libs += static_library(
      'hdr-' + set[0], set[3], loop_sources,
      c_args: ['-DHDR_INSTRUCTION_SET=' + set[0], '-DHDR_X86_LANES=@0@'.format(set[1]), set[2]],
      include_directories: includes,
      dependencies: core_deps,
    )
  endforeach
endif

core_lib = static_library(
  'hdr-core', core_sources, loop_sources, orc_sources,
  link_whole: x86_libs,
  include_directories: includes,
  dependencies: core_deps,
)
core_dep = declare_dependency(link_with: core_lib, include_directories: includes, dependencies: core_deps)
