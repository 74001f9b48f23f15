viewers_sources += files(
  'canvas.c',
  'changes.c',
  'dot.c',
  'focus.c',
  'graph.c',
  'graphviz.c',
  'html.c',
  'layers.c',
  'layout.c',
  'paint.c',
  'picture.c',
  'report.c',
  'saving.c',
  'status.c',
  'view.c',
  'walk.c',
)

graph_data = meson.project_source_root() / 'resources' / 'graph'
viewers_sources += gnome.compile_resources('graph-resources', graph_data / 'graph.gresource.xml',
  source_dir: graph_data, c_name: 'graph')
