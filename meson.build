project(
  'gst-hdr', 'c',
  version: '0.3.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 0.62',
  default_options: ['c_std=gnu11', 'warning_level=2', 'optimization=3', 'debug=true'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  cc.get_supported_arguments(
    '-Wshadow', '-Wmissing-prototypes', '-Wstrict-prototypes', '-Wold-style-definition',
    '-Wformat=2', '-Wundef', '-Wvla', '-Wwrite-strings', '-Wpointer-arith', '-Wfloat-conversion',
    '-Wimplicit-fallthrough',
    # GObject's virtual functions fix the parameters; tables leave their last fields zero.
    '-Wno-unused-parameter', '-Wno-missing-field-initializers',
    '-fvisibility=hidden', '-fno-math-errno', '-fno-trapping-math',
    # A short loop that straddles two cache lines can take half as long again.
    '-falign-loops=64',
  ),
  language: 'c',
)

gst_version = '>= 1.22'
m_dep = cc.find_library('m', required: false)
glib_dep = dependency('glib-2.0', version: '>= 2.72')
gst_dep = dependency('gstreamer-1.0', version: gst_version)
gst_base_dep = dependency('gstreamer-base-1.0', version: gst_version)
gst_video_dep = dependency('gstreamer-video-1.0', version: gst_version)
orc_dep = dependency('orc-0.4', version: '>= 0.4.32')
cairo_dep = dependency('cairo', required: get_option('cairo'))
png_dep = dependency('libpng', version: '>= 1.6', required: get_option('png'))
openexr_dep = dependency('OpenEXR', version: '>= 3.1', required: get_option('openexr'))
zimg_dep = dependency('zimg', version: '>= 3.0', required: get_option('zimg'))
codecparsers_dep = dependency(
  'gstreamer-codecparsers-1.0',
  version: gst_version,
  required: get_option('codecparsers'),
)
# For the programs alone: the plugin links none of these.
soup_dep = dependency('libsoup-3.0', version: '>= 3.2', required: get_option('soup'))
json_dep = dependency('json-glib-1.0', version: '>= 1.6', required: get_option('json-glib'))
ffmpeg_deps = [
  dependency('libavformat', version: '>= 59.27', required: get_option('ffmpeg')),
  dependency('libavcodec', version: '>= 59.37', required: get_option('ffmpeg')),
  dependency('libavutil', version: '>= 57.28', required: get_option('ffmpeg')),
  dependency('libswscale', version: '>= 6.7', required: get_option('ffmpeg')),
]
have_x86 = get_option('x86').require(host_machine.cpu_family() == 'x86_64').allowed()

config = configuration_data()
config.set_quoted('PACKAGE', meson.project_name())
config.set_quoted('VERSION', meson.project_version())
config.set10('HAVE_X86', have_x86)
config.set10('HAVE_CAIRO', cairo_dep.found())
config.set10('HAVE_PNG', png_dep.found())
config.set10('HAVE_OPENEXR', openexr_dep.found())
config.set10('HAVE_ZIMG', zimg_dep.found())
config.set10('HAVE_CODECPARSERS', codecparsers_dep.found())
configure_file(output: 'config.h', configuration: config)

includes = include_directories('.', 'gst', 'gst/core')

subdir('orc')
subdir('gst')
if get_option('tools').allowed()
  subdir('programs')
  subdir('tools')
endif
subdir('tests')
subdir('data')
