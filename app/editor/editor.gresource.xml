<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/mijhar/editor">
    <file>editor.css</file>
    <file>editor.ui</file>
    <file>find-bar.ui</file>
  </gresource>
</gresources>
