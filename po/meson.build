i18n.gettext('mijhar')
