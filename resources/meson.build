subdir('include')

# GtkSourceView 5.6 reads these only from files.
editor_data = []
subdir('language-specs')
subdir('snippets')
subdir('styles')
app_resources = gnome.compile_resources('mijhar-resources', 'mijhar.gresource.xml', c_name: 'mijhar')

# The schema is installed already compiled, among our own files: see app/settings.c.
app_schema = custom_target('schema',
  input: 'org.mijhar.Mijhar.gschema.xml',
  output: 'gschemas.compiled',
  command: [find_program('glib-compile-schemas'), '--strict', '--targetdir=@OUTDIR@',
    meson.current_source_dir()],
  install: true,
  install_dir: get_option('datadir') / 'mijhar',
)

subdir('packaging')
