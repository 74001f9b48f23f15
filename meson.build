project('mijhar', 'c',
  version: '0.1.0',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=gnu17', 'warning_level=2', 'buildtype=release', 'optimization=2'],
)

gnome = import('gnome')
i18n = import('i18n')
cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DMIJHAR_VERSION="@0@"'.format(meson.project_version()),
  '-Wmissing-prototypes',
  '-Wshadow',
  '-Wno-unused-parameter',
  '-Wno-missing-field-initializers',
  language: 'c',
)

glib_dep = dependency('glib-2.0', version: '>= 2.74')
gio_dep = dependency('gio-2.0')
json_dep = dependency('json-glib-1.0')
ffi_dep = dependency('libffi')
math_dep = cc.find_library('m')
threads_dep = dependency('threads')
gtk_dep = dependency('gtk4', version: '>= 4.8')
adwaita_dep = dependency('libadwaita-1', version: '>= 1.2')
sourceview_dep = dependency('gtksourceview-5')
graphviz_dep = dependency('libgvc')

subdir('po')
subdir('resources')
subdir('compiler')
subdir('viewers')
subdir('app')
subdir('tests')
