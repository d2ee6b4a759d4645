core_sources += files('arrivals.c', 'schedule.c')
