<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-baa">
    <comment>Baa source code</comment>
    <comment xml:lang="ar">شفرة مصدرية بلغة باء</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.baa"/>
    <glob pattern="*.baahd"/>
  </mime-type>
  <mime-type type="text/x-mini-rust">
    <comment>Mini-Rust source code</comment>
    <comment xml:lang="ar">شفرة مصدرية بلغة رست المصغّرة</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.sq"/>
  </mime-type>
  <mime-type type="text/x-mijhar-ir">
    <comment>Intermediate code</comment>
    <comment xml:lang="ar">تمثيل وسيط</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.ir"/>
  </mime-type>
</mime-info>
