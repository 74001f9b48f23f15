compiler_sources += files(
  'arena.c',
  'decode.c',
  'diagnostic.c',
  'i18n.c',
  'map.c',
  'name.c',
  'paths.c',
  'source.c',
  'spelling.c',
  'target.c',
)
