core_sources += files('crop.c', 'packing.c', 'pool.c')
