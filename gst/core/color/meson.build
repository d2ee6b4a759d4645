core_sources += files(
  'bt2446.c',
  'cmg.c',
  'colorimetry.c',
  'eetf.c',
  'encoding.c',
  'knee.c',
  'matrix.c',
  'primaries.c',
  'sdr-curve.c',
  'slog3.c',
  'transfer.c',
)
