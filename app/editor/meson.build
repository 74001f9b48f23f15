editor_deps = [viewers_dep, sourceview_dep, dependency('fribidi')]
editor_lib = static_library('editor',
  files(
    'analysis.c',
    'assets.c',
    'bidi.c',
    'buffer.c',
    'card.c',
    'code-view.c',
    'commands.c',
    'completion.c',
    'editor.c',
    'find-bar.c',
    'gutter.c',
    'keys.c',
    'link.c',
    'outline.c',
    'popup.c',
    'problems.c',
    'proposals.c',
    'prose.c',
    'rename.c',
    'renaming.c',
    'rewrite.c',
    'text.c',
    'typing.c',
    'wrapping.c',
  ),
  dependencies: editor_deps)

# Linked whole, because nothing of ours calls the functions that bidi.c defines for GTK.
editor_deps += declare_dependency(link_whole: editor_lib)
editor_sources = gnome.compile_resources('editor-resources', 'editor.gresource.xml',
  c_name: 'editor', dependencies: editor_data)
