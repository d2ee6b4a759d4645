# The colour library, the engine and the methods: all that needs no GStreamer.
core_deps = [m_dep, glib_dep, orc_dep]
core_sources = []
avx2_sources = []
avx512_sources = []
foreach folder : ['color', 'engine', 'methods', 'measure', 'patterns', 'cube', 'interlace']
  subdir(folder)
endforeach

x86_libs = []
if have_x86
  avx2_args = ['-mavx2', '-mfma']
  avx512_args = avx2_args + ['-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl']
  x86_libs += static_library(
    'hdr-avx2', avx2_sources,
    c_args: avx2_args,
    include_directories: includes,
    dependencies: core_deps,
  )
  x86_libs += static_library(
    'hdr-avx512', avx512_sources,
    c_args: avx512_args,
    include_directories: includes,
    dependencies: core_deps,
  )
endif

core_lib = static_library(
  'hdr-core', core_sources, orc_sources,
  link_whole: x86_libs,
  include_directories: includes,
  dependencies: core_deps,
)
core_dep = declare_dependency(link_with: core_lib, include_directories: includes, dependencies: core_deps)
