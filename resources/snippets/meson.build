foreach name : ['baa.snippets', 'c.snippets', 'sq.snippets']
  editor_data += import('fs').copyfile(name, install: true,
    install_dir: get_option('datadir') / 'mijhar/snippets')
endforeach
