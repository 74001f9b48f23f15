compiler_sources += files(
  'borrows.c',
  'checker.c',
  'expressions.c',
  'initialization.c',
  'language.c',
  'lexer.c',
  'library.c',
  'parse_expression.c',
  'parser.c',
  'types.c',
)
