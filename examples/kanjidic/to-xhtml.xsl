<?xml version="1.0" encoding="UTF-8"?>
<!-- The same page as to-xhtml.bdy, in XSLT 1.0. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns="http://www.w3.org/1999/xhtml">
  <xsl:output method="xml" encoding="UTF-8"
              doctype-public="-//W3C//DTD XHTML 1.0 Strict//EN"
              doctype-system="http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd"/>

  <xsl:template match="/kanjidic2">
    <xsl:variable name="title" select="concat('KANJIDIC2 ', header/database_version)"/>
    <html lang="en" xml:lang="en">
      <head>
        <meta http-equiv="Content-Type" content="text/html; charset=UTF-8"/>
        <title><xsl:value-of select="$title"/></title>
      </head>
      <body>
        <h1><xsl:value-of select="$title"/></h1>
        <xsl:apply-templates select="character"/>
      </body>
    </html>
  </xsl:template>

  <xsl:template match="character">
    <xsl:variable name="code" select="string(codepoint/cp_value[@cp_type = 'ucs'])"/>
    <xsl:variable name="groups" select="reading_meaning/rmgroup"/>
    <div class="entry" id="u{$code}">
      <h2><xsl:value-of select="literal"/></h2>
      <dl>
        <dt>Code point</dt>
        <dd>U+<xsl:value-of select="$code"/></dd>
        <xsl:call-template name="row">
          <xsl:with-param name="term" select="'Strokes'"/>
          <xsl:with-param name="values" select="misc/stroke_count"/>
        </xsl:call-template>
        <xsl:call-template name="row">
          <xsl:with-param name="term" select="'Grade'"/>
          <xsl:with-param name="values" select="misc/grade"/>
        </xsl:call-template>
        <xsl:call-template name="row">
          <xsl:with-param name="term" select="'Frequency'"/>
          <xsl:with-param name="values" select="misc/freq"/>
        </xsl:call-template>
        <xsl:call-template name="row">
          <xsl:with-param name="term" select="'On'"/>
          <xsl:with-param name="values" select="$groups/reading[@r_type = 'ja_on']"/>
        </xsl:call-template>
        <xsl:call-template name="row">
          <xsl:with-param name="term" select="'Kun'"/>
          <xsl:with-param name="values" select="$groups/reading[@r_type = 'ja_kun']"/>
        </xsl:call-template>
        <xsl:call-template name="row">
          <xsl:with-param name="term" select="'In names'"/>
          <xsl:with-param name="values" select="reading_meaning/nanori"/>
        </xsl:call-template>
      </dl>
      <xsl:if test="$groups/meaning">
        <ol>
          <xsl:for-each select="$groups/meaning">
            <li>
              <xsl:if test="@m_lang">
                <xsl:attribute name="class"><xsl:value-of select="@m_lang"/></xsl:attribute>
              </xsl:if>
              <xsl:value-of select="."/>
            </li>
          </xsl:for-each>
        </ol>
      </xsl:if>
      <xsl:if test="dic_number">
        <table>
          <xsl:for-each select="dic_number/dic_ref">
            <tr>
              <th><xsl:value-of select="@dr_type"/></th>
              <td><xsl:value-of select="."/></td>
            </tr>
          </xsl:for-each>
        </table>
      </xsl:if>
    </div>
  </xsl:template>

  <xsl:template name="row">
    <xsl:param name="term"/>
    <xsl:param name="values"/>
    <xsl:if test="$values">
      <dt><xsl:value-of select="$term"/></dt>
      <dd>
        <xsl:for-each select="$values">
          <xsl:if test="position() > 1">, </xsl:if>
          <xsl:value-of select="."/>
        </xsl:for-each>
      </dd>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
