core_sources += files('reformatter.c')
