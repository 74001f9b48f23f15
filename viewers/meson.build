viewers_sources = files(
  'asm_index.c',
  'asm_view.c',
  'borrows_view.c',
  'catalogue.c',
  'comparison.c',
  'controls.c',
  'diff.c',
  'explorer.c',
  'frame_view.c',
  'highlight.c',
  'ir_rows.c',
  'ir_view.c',
  'job.c',
  'life.c',
  'life_view.c',
  'listing.c',
  'locate.c',
  'model.c',
  'palette.c',
  'pane.c',
  'pen.c',
  'range_words.c',
  'recipe.c',
  'registers_view.c',
  'run_bar.c',
  'step_bar.c',
  'step_text.c',
  'steps.c',
  'switcher.c',
  'timeline.c',
  'tokens_view.c',
  'tree_rows.c',
  'tree_view.c',
  'typeset.c',
  'view.c',
  'what_if.c',
)

subdir('graph')

viewers_include = include_directories('..')
viewers_deps = [compiler_dep, gtk_dep, adwaita_dep, graphviz_dep]
viewers_lib = static_library('viewers', viewers_sources, include_directories: viewers_include,
  dependencies: viewers_deps, pic: false)
viewers_dep = declare_dependency(
  link_with: viewers_lib,
  include_directories: viewers_include,
  dependencies: viewers_deps,
)
