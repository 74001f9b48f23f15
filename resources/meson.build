subdir('include')

# GtkSourceView 5.6 reads these only from files.
editor_data = []
subdir('language-specs')
subdir('snippets')
subdir('styles')
