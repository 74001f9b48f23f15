<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/mijhar/include">
    <file>assert.h</file>
    <file>ctype.h</file>
    <file>errno.h</file>
    <file>float.h</file>
    <file>inttypes.h</file>
    <file>iso646.h</file>
    <file>limits.h</file>
    <file>locale.h</file>
    <file>math.h</file>
    <file>stdalign.h</file>
    <file>stdarg.h</file>
    <file>stdbool.h</file>
    <file>stddef.h</file>
    <file>stdint.h</file>
    <file>stdio.h</file>
    <file>stdlib.h</file>
    <file>stdnoreturn.h</file>
    <file>string.h</file>
    <file>time.h</file>
    <file>bits/common.h</file>
    <file>bits/predefined.h</file>
    <file>bits/va_list.h</file>
  </gresource>
</gresources>
