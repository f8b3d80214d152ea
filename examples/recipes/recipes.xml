<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE book SYSTEM "recipes.dtd">
<book>
  <title>Bread &amp; butter</title>
  <recipe id="flatbread" serves="4">
    <name>Flatbread</name>
    <ingredient amount="250 g">flour</ingredient>
    <ingredient amount="150 ml">water</ingredient>
    <ingredient>salt</ingredient>
    <step>Knead, and rest for half an hour.</step>
    <step>Roll thin, and bake in a <em>very</em> hot pan.</step>
    <step>Serve with <see recipe="radishes">radishes</see>.</step>
  </recipe>
  <recipe id="radishes">
    <name>Radishes with butter</name>
    <ingredient>radishes</ingredient>
    <ingredient>butter</ingredient>
  </recipe>
</book>
