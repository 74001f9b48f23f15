# Each unit test is one GLib test program, which test_unit.py runs.
foreach name : [
  'baa',
  'c',
  'small_languages',
]
  executable('test-' + name, 'unit' / name + '.c', dependencies: compiler_dep)
endforeach

executable('test-graph_layout', 'unit/graph_layout.c', dependencies: viewers_dep)
