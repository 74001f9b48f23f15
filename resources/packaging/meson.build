data_dir = get_option('datadir')

foreach entry : [
  ['desktop', 'org.mijhar.Mijhar.desktop', 'applications'],
  ['xml', 'org.mijhar.Mijhar.metainfo.xml', 'metainfo'],
]
  i18n.merge_file(type: entry[0], input: entry[1] + '.in', output: entry[1],
    po_dir: meson.project_source_root() / 'po', install: true, install_dir: data_dir / entry[2])
endforeach

install_data('org.mijhar.Mijhar.mime.xml', rename: 'org.mijhar.Mijhar.xml',
  install_dir: data_dir / 'mime/packages')
install_data('../icons/scalable/apps/org.mijhar.Mijhar.svg',
  install_dir: data_dir / 'icons/hicolor/scalable/apps')
install_man('mijhar.1', 'baa.1')

gnome.post_install(
  update_desktop_database: find_program('update-desktop-database', required: false).found(),
  update_mime_database: find_program('update-mime-database', required: false).found(),
)
