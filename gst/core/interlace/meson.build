core_sources += files('deinterlace.c', 'fields.c', 'prefilter.c')
loop_sources += files('deinterlace-loops.c', 'taps.c')
