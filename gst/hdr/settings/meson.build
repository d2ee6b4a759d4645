element_sources += files('gsthdrenums.c', 'gsthdrfield.c', 'gsthdrsettings.c')
