element_sources += files(
  'gsthdrallocation.c',
  'gsthdrconverter.c',
  'gsthdrenums.c',
  'gsthdrfilter-properties.c',
  'gsthdrfilter.c',
  'gsthdrframe.c',
  'gsthdrmetadata.c',
  'gsthdrnegotiation.c',
  'gsthdroffer.c',
  'gsthdrsettings.c',
  'gsthdrstream.c',
  'gsthdrtag.c',
)
