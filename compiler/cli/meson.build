cli_sources = files(
  'build.c',
  'cache.c',
  'dump.c',
  'help.c',
  'main.c',
  'options.c',
  'report_json.c',
  'report_text.c',
  'run.c',
)
