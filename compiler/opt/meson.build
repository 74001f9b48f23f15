compiler_sources += files(
  'mem2reg.c',
  'out_of_ssa.c',
  'pipeline.c',
)
