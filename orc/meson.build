orc_sources = files(
  'backend.c',
  'builder.c',
  'colours.c',
  'curves.c',
  'executable-memory.c',
  'matrix.c',
  'power.c',
  'program.c',
  'rows.c',
  'tiles.c',
  'totals.c',
)
