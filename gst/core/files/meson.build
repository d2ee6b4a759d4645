icc_sources = files('icc.c')
core_sources += icc_sources + files('path.c')
