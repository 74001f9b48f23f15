# Each unit test is one GLib test program, which test_unit.py runs.
foreach name : [
  'analysis',
  'driver',
  'history',
  'messages',
  'baa',
  'c',
  'small_languages',
  'x86',
]
  executable('test-' + name, 'unit' / name + '.c', dependencies: compiler_dep)
endforeach

executable('test-graph_layout', 'unit/graph_layout.c', dependencies: viewers_dep)
executable('test-editor', editor_sources, 'editor/desk.c', 'editor/help.c', 'editor/layout.c',
  'editor/typing.c', dependencies: editor_deps)

executable('test-views', 'views/logic.c', 'views/model.c', 'views/support.c', 'views/window.c',
  dependencies: viewers_dep)

# Only `./dev fuzz` builds this, with clang.
executable('fuzz-parser', 'fuzz/target.c', dependencies: compiler_dep,
  link_args: '-fsanitize=fuzzer', build_by_default: false)
executable('test-graph-view', 'graph/view.c', dependencies: viewers_dep)

executable('test-terminal', 'unit/terminal.c', '../app/run/terminal.c', dependencies: glib_dep,
  include_directories: viewers_include)
executable('test-text_file', 'unit/text_file.c', '../app/documents/text-file.c',
  dependencies: [compiler_dep, dependency('gio-2.0')], include_directories: viewers_include)
