editor_sources = files()
