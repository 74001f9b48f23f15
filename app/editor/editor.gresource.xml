<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/mijhar/editor">
    <file>editor.css</file>
    <file>editor.ui</file>
    <file>find-bar.ui</file>
    <file>language-specs/baa.lang</file>
    <file>language-specs/ir.lang</file>
    <file>language-specs/sq.lang</file>
    <file>language-specs/yapl.lang</file>
    <file>snippets/baa.snippets</file>
    <file>snippets/c.snippets</file>
    <file>snippets/sq.snippets</file>
    <file>styles/mijhar-dark.xml</file>
    <file>styles/mijhar.xml</file>
  </gresource>
</gresources>
