foreach name : ['baa.lang', 'ir.lang', 'sq.lang', 'yapl.lang']
  editor_data += import('fs').copyfile(name, install: true,
    install_dir: get_option('datadir') / 'mijhar/language-specs')
endforeach
