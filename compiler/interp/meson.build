compiler_sources += files(
  'execute.c',
  'foreign.c',
  'interp.c',
  'memory.c',
  'profile.c',
  'translate.c',
  'vector.c',
)
