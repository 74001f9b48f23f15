compiler_sources += files(
  'code.c',
  'declarations.c',
  'frame.c',
  'language.c',
  'lower.c',
  'module.c',
  'names.c',
  'scanner.c',
)
