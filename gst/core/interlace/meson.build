core_sources += files('fields.c', 'prefilter.c')
loop_sources += files('taps.c')
