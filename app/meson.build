subdir('editor')
