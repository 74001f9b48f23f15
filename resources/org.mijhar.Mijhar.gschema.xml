<?xml version="1.0" encoding="UTF-8"?>
<schemalist>
  <enum id="org.mijhar.Mijhar.Style">
    <value nick="system" value="0"/>
    <value nick="light" value="1"/>
    <value nick="dark" value="2"/>
  </enum>
  <schema id="org.mijhar.Mijhar" path="/org/mijhar/Mijhar/">
    <key name="language" type="s">
      <choices><choice value="ar"/><choice value="en"/></choices>
      <default>'ar'</default>
      <summary>The language of the window and of messages</summary>
    </key>
    <key name="style" enum="org.mijhar.Mijhar.Style">
      <default>'system'</default>
      <summary>Light or dark</summary>
    </key>
    <key name="font" type="s">
      <default>''</default>
      <summary>The editor's font, or nothing for the default</summary>
    </key>
    <key name="zoom" type="i">
      <range min="10" max="1000"/>
      <default>100</default>
      <summary>The size of the editor's text, in percent</summary>
    </key>
    <key name="tab-width" type="u">
      <range min="1" max="16"/>
      <default>4</default>
      <summary>Columns in an indent</summary>
    </key>
    <key name="wrap" type="b">
      <default>true</default>
      <summary>Wrap long lines</summary>
    </key>
    <key name="auto-pair" type="b">
      <default>true</default>
      <summary>Close brackets and quotes</summary>
    </key>
    <key name="auto-complete" type="b">
      <default>true</default>
      <summary>Suggest while typing</summary>
    </key>
    <key name="line-colours" type="b">
      <default>true</default>
      <summary>Colour lines like what they compile to</summary>
    </key>
    <key name="all-warnings" type="b">
      <default>false</default>
      <summary>Turn on every warning, as -Wall does</summary>
    </key>
    <key name="show-symbols" type="b">
      <default>true</default>
      <summary>Show the bar of symbols</summary>
    </key>
    <key name="show-invisibles" type="b">
      <default>false</default>
      <summary>Show invisible direction marks</summary>
    </key>
    <key name="window-size" type="(ii)">
      <default>(1360, 820)</default>
      <summary>The window's width and height</summary>
    </key>
    <key name="maximized" type="b">
      <default>false</default>
      <summary>Whether the window is maximized</summary>
    </key>
    <key name="editor-width" type="i">
      <default>0</default>
      <summary>The editor's width, or 0 for a share of the window's</summary>
    </key>
    <key name="panel-height" type="i">
      <default>0</default>
      <summary>The bottom panel's height, or 0 for a share of the window's</summary>
    </key>
    <key name="show-sidebar" type="b">
      <default>false</default>
      <summary>Whether the sidebar is shown</summary>
    </key>
    <key name="panel" type="s">
      <default>''</default>
      <summary>The bottom panel: problems, console, or nothing</summary>
    </key>
    <key name="view" type="s">
      <default>'ir'</default>
      <summary>The explorer's view</summary>
    </key>
    <key name="second-view" type="s">
      <default>''</default>
      <summary>The view beside it, or nothing</summary>
    </key>
  </schema>
</schemalist>
