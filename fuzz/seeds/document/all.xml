<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE a [
<!ENTITY % p "<!ELEMENT c EMPTY>">%p;
<!ELEMENT a (b+, (c | a)?)><!ELEMENT b (#PCDATA | c)*>
<!NOTATION n SYSTEM "n"><!ENTITY u SYSTEM "u" NDATA n>
<!ATTLIST b i ID #IMPLIED r IDREFS #IMPLIED k (x | y) "x" u ENTITY #IMPLIED f CDATA #FIXED "1">
<!ENTITY e "é<c/>&amp;">
]>
<a><?p d?><b i="j" r=" j j" u='u'>t&e;<![CDATA[<]]>&#x41;<!-- c --></b>
<c/></a>
