compiler_sources += files(
  'compilation.c',
  'files.c',
  'ir_language.c',
  'languages.c',
  'profile_run.c',
  'toolchain.c',
)
