<?xml version="1.0" encoding="UTF-8"?>
<!-- The inks are those of viewers/palette.c. Nothing is italic: the oblique faces of the
     default font have no Arabic. -->
<style-scheme id="mijhar" name="Mijhar" version="1.0">
  <color name="background" value="#ffffff"/>
  <color name="ink" value="#241f31"/>
  <color name="dim" value="#6f6e74"/>
  <color name="blue" value="#1a5fb4"/>
  <color name="green" value="#1b7a4a"/>
  <color name="red" value="#c01c28"/>
  <color name="orange" value="#b34700"/>
  <color name="purple" value="#813d9c"/>
  <color name="teal" value="#12737d"/>
  <color name="brown" value="#865e3c"/>
  <color name="pink" value="#b02a76"/>

  <style name="text" foreground="ink" background="background"/>
  <style name="cursor" foreground="ink"/>
  <style name="selection-unfocused" background="#rgba(53,132,228,0.35)"/>
  <style name="line-numbers" foreground="dim" background="background"/>
  <style name="current-line" background="#f5f5f4"/>
  <style name="current-line-number" background="#f5f5f4"/>
  <style name="bracket-match" background="#rgba(128,128,128,0.3)"/>
  <style name="bracket-mismatch" foreground="red"/>
  <style name="search-match" background="#rgba(246,211,45,0.5)"/>
  <style name="snippet-focus" background="#rgba(53,132,228,0.15)"/>
  <style name="def:comment" foreground="dim"/>
  <style name="def:string" foreground="green"/>
  <style name="def:character" foreground="green"/>
  <style name="def:constant" foreground="orange"/>
  <style name="def:number" foreground="orange"/>
  <style name="def:decimal" foreground="orange"/>
  <style name="def:boolean" foreground="orange"/>
  <style name="def:keyword" foreground="purple" bold="true"/>
  <style name="def:statement" foreground="purple" bold="true"/>
  <style name="def:type" foreground="teal"/>
  <style name="def:function" foreground="blue"/>
  <style name="def:identifier" foreground="blue"/>
  <style name="def:preprocessor" foreground="pink"/>
  <style name="def:heading" foreground="brown"/>
  <style name="def:error" foreground="red"/>
  <style name="def:special-char" foreground="pink"/>
  <style name="def:floating-point" foreground="orange"/>
  <style name="def:base-n-integer" foreground="orange"/>
  <style name="def:special-constant" foreground="orange"/>
</style-scheme>
