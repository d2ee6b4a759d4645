core_sources += files('path.c')
