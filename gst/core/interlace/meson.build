core_sources += files('prefilter.c')
loop_sources += files('taps.c')
