c_headers = gnome.compile_resources('c-headers', 'headers.gresource.xml', c_name: 'c_headers')
