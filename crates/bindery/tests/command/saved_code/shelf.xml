<shelf>
  <book note='a "b"&#10;{c}'>Tea &amp; <em>{braces}</em> <em>*)</em>
two lines</book>
  <book lang="fr">Thé</book>
</shelf>
