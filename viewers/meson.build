viewers_sources = files(
  'asm_index.c',
  'explorer.c',
  'job.c',
  'locate.c',
  'model.c',
  'palette.c',
  'typeset.c',
)

subdir('graph')

viewers_include = include_directories('..')
viewers_deps = [compiler_dep, gtk_dep, adwaita_dep, graphviz_dep]
viewers_lib = static_library('viewers', viewers_sources, include_directories: viewers_include,
  dependencies: viewers_deps, pic: false, c_args: '-fPIE')
viewers_dep = declare_dependency(
  link_with: viewers_lib,
  include_directories: viewers_include,
  dependencies: viewers_deps,
)
