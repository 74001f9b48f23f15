compiler_sources += files(
  'compilation.c',
  'files.c',
  'languages.c',
  'no_back_end.c',
  'profile_run.c',
  'toolchain.c',
)
