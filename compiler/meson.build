compiler_sources = []

subdir('base')
subdir('ir')
subdir('tree')
subdir('baa')
subdir('c')
subdir('minirust')
subdir('yapl')
subdir('opt')
subdir('x86')
subdir('interp')
subdir('driver')

compiler_deps = [glib_dep, gio_dep, json_dep, ffi_dep, math_dep, threads_dep]
compiler_lib = static_library('compiler', compiler_sources, dependencies: compiler_deps, pic: false)
compiler_dep = declare_dependency(
  link_with: compiler_lib,
  include_directories: include_directories('.'),
  dependencies: compiler_deps,
)
