compiler_sources += files(
  'target.c',
)
