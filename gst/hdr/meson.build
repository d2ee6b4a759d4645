element_sources = []
element_deps = [core_dep, gst_dep, gst_base_dep, gst_video_dep]

subdir('settings')
subdir('caps')
subdir('buffers')
subdir('ancillary')
subdir('base')
subdir('convert')
subdir('interlace')
subdir('key')
subdir('lut')
subdir('meter')
subdir('sources')
subdir('stills')
subdir('sync')
subdir('parse', if_found: codecparsers_dep)
subdir('scale', if_found: zimg_dep)
subdir('scope', if_found: cairo_dep)
