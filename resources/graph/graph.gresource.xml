<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/graph">
    <file preprocess="xml-stripblanks">view.ui</file>
    <file>report.css</file>
  </gresource>
</gresources>
