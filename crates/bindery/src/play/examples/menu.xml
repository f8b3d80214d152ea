<menu place="The Harbour">
  <course>
    <name>Starters</name>
    <dish price="6">Leek soup</dish>
    <dish price="8">Smoked mackerel</dish>
  </course>
  <course><name>Puddings</name></course>
</menu>
