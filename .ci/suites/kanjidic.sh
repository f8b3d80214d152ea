# The dictionary as XHTML: valid under xmllint, and the same page as xsltproc makes.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp examples/kanjidic/to-xhtml.* "$work"
cd "$work"
zcat /usr/share/edict/kanjidic2.xml.gz >kanjidic2.xml

"$BINDERY" run to-xhtml.bdy kanjidic2.xml -o ours.html
xmllint --noout --nonet --valid ours.html
xsltproc --nonet -o theirs.html to-xhtml.xsl kanjidic2.xml
for page in ours theirs; do
    xmllint --nonet --c14n $page.html >$page.c14n
done
cmp ours.c14n theirs.c14n
"$BINDERY" run --engine reference to-xhtml.bdy kanjidic2.xml | cmp - ours.html
echo "$(grep -o '<h2>' ours.html | wc -l) entries, valid and equal to xsltproc's"
