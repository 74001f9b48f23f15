editor_deps = [dependency('fribidi')]
editor_sources = files()
