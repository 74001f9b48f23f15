<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/mijhar/Mijhar">
    <file alias="style.css">ui/style.css</file>
    <file preprocess="xml-stripblanks">ui/console.ui</file>
    <file preprocess="xml-stripblanks">ui/folder.ui</file>
    <file preprocess="xml-stripblanks">ui/function-chooser.ui</file>
    <file preprocess="xml-stripblanks">ui/gallery.ui</file>
    <file preprocess="xml-stripblanks">ui/page.ui</file>
    <file preprocess="xml-stripblanks">ui/preferences.ui</file>
    <file preprocess="xml-stripblanks">ui/problems.ui</file>
    <file preprocess="xml-stripblanks">ui/program-dialog.ui</file>
    <file preprocess="xml-stripblanks">ui/window.ui</file>
    <file>icons/scalable/apps/org.mijhar.Mijhar.svg</file>
    <file>examples/bounds.baa</file>
    <file>examples/branches.baa</file>
    <file>examples/choice.c</file>
    <file>examples/constants.baa</file>
    <file>examples/division.baa</file>
    <file>examples/hoisting.baa</file>
    <file>examples/inlining.baa</file>
    <file>examples/input.baa</file>
    <file>examples/precedence.baa</file>
    <file>examples/recursion.baa</file>
    <file>examples/repeats.baa</file>
    <file>examples/spill.baa</file>
    <file>examples/struct.c</file>
    <file>examples/sum.baa</file>
    <file>examples/sum.c</file>
    <file>examples/borrows.sq</file>
    <file>examples/primes.sq</file>
    <file>examples/gcd.ir</file>
    <file>examples/greeting.ir</file>
    <file>examples/unrolling.baa</file>
    <file>examples/templates/baa.baa</file>
    <file>examples/templates/c.c</file>
    <file>examples/templates/ir.ir</file>
    <file>examples/templates/sq.sq</file>
    <file>examples/templates/yapl.ir</file>
  </gresource>
</gresources>
