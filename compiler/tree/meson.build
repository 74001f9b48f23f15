compiler_sources += files(
  'constant.c',
  'lower.c',
  'lower_data.c',
  'lower_expression.c',
  'lower_statement.c',
  'tree.c',
  'type.c',
  'unit.c',
)
