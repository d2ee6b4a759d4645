core_sources += files('columns.c', 'file.c', 'hand-over.c', 'log.c', 'problems.c')
