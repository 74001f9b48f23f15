compiler_sources += files(
  'arena.c',
  'decode.c',
  'diagnostic.c',
  'i18n.c',
  'libc.c',
  'map.c',
  'name.c',
  'paths.c',
  'source.c',
  'spelling.c',
  'stack.c',
  'target.c',
)
