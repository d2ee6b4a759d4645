core_sources += files('crop.c', 'engine.c', 'pack.c', 'packing.c', 'pool.c', 'stage.c')
