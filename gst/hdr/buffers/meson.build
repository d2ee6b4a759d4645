element_sources += files('gsthdrallocation.c', 'gsthdrframe.c', 'gsthdrlayout.c', 'gsthdrpool.c')
