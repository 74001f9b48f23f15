compiler_sources = []

subdir('base')
subdir('ir')
subdir('tree')
subdir('c')
subdir('minirust')
subdir('yapl')
subdir('opt')
subdir('x86')
subdir('interp')
subdir('driver')

# The Baa front end has no meson.build: its build folder would take the name of the `baa` command.
compiler_sources += files(
  'baa/baa.c',
  'baa/built_ins.c',
  'baa/check_call.c',
  'baa/check_declaration.c',
  'baa/check_expression.c',
  'baa/check_format.c',
  'baa/check_initializer.c',
  'baa/check_operator.c',
  'baa/check_statement.c',
  'baa/check_type.c',
  'baa/check_variadic.c',
  'baa/convert.c',
  'baa/include.c',
  'baa/layout.c',
  'baa/lexer.c',
  'baa/library.c',
  'baa/literal.c',
  'baa/meaning.c',
  'baa/parse_declaration.c',
  'baa/parse_expression.c',
  'baa/parse_statement.c',
  'baa/parse_type.c',
  'baa/parser.c',
  'baa/preprocessor.c',
  'baa/report.c',
  'baa/scope.c',
  'baa/token.c',
  'baa/types.c',
)

library_folder = meson.project_source_root() / 'resources' / 'library'
compiler_sources += gnome.compile_resources('library-resources',
  library_folder / 'library.gresource.xml',
  source_dir: library_folder,
  c_name: 'baa_library',
)

compiler_deps = [glib_dep, gio_dep, json_dep, ffi_dep, math_dep, threads_dep]
compiler_lib = static_library('compiler', compiler_sources, dependencies: compiler_deps, pic: false)
compiler_dep = declare_dependency(
  link_with: compiler_lib,
  include_directories: include_directories('.'),
  dependencies: compiler_deps,
)

subdir('cli')
baa = executable('baa', cli_sources, dependencies: compiler_dep, install: true)
