foreach name : ['mijhar-dark.xml', 'mijhar.xml']
  editor_data += import('fs').copyfile(name, install: true,
    install_dir: get_option('datadir') / 'mijhar/styles')
endforeach
