# Each unit test is one GLib test program, which test_unit.py runs.
foreach name : [
  'baa',
  'c',
]
  executable('test-' + name, 'unit' / name + '.c', dependencies: compiler_dep)
endforeach
