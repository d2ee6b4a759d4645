core_sources += files('alarms.c', 'csv.c', 'history.c', 'programme.c', 'window.c')
