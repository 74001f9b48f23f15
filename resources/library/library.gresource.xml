<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/mijhar/library">
    <file>console.baa</file>
    <file>containers.baa</file>
    <file>failures.baa</file>
    <file>files.baa</file>
    <file>format.baa</file>
    <file>libc.baa</file>
    <file>linux.baa</file>
    <file>paths.baa</file>
    <file>processes.baa</file>
    <file>sha256.baa</file>
    <file>system.baa</file>
    <file>text.baa</file>
    <file>windows.baa</file>
    <file>baalib.baahd</file>
  </gresource>
</gresources>
