<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE site SYSTEM "site.dtd">
<site title="The Bench">
  <page name="index" title="Welcome">
    <field name="summary">Notes on binding books by hand</field>
    <para>Start with the <link page="tools">tools</link>, then sew a <link page="pamphlet">pamphlet</link>.</para>
  </page>
  <page name="tools" title="Tools &amp; materials">
    <field name="summary">What to have within reach</field>
    <field name="updated">March</field>
    <list>
      <item>A bone folder</item>
      <item>An awl, with a <em>straight</em> shaft</item>
      <item>Linen thread</item>
    </list>
  </page>
  <page name="pamphlet" title="A pamphlet">
    <field name="updated">April</field>
    <section title="Folding">
      <para>Fold each sheet along the grain.</para>
      <section title="Finding the grain">
        <para>Paper bends more easily along its grain than across it.</para>
      </section>
    </section>
    <section title="Sewing">
      <para>Pierce three holes, and start from the middle one.</para>
    </section>
  </page>
</site>
