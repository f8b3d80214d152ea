# The site example, with the W3C's XHTML 1.0 Strict in place of its own small DTD, judged by xmllint.
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cp examples/site/* "$folder"
cd "$folder"
strict='-//W3C//DTD XHTML 1.0 Strict//EN'

"$BINDERY" run site.bdy site.xml -- page.template small >/dev/null
xmllint --noout --nonet --dtdvalidfpi "$strict" small/{index,tools,pamphlet}.html

sed -i "s|\"html.dtd\"|public \"$strict\"|" site.bdy
"$BINDERY" run site.bdy site.xml -- page.template strict >/dev/null
grep -qF -- "$strict" strict/index.html
xmllint --noout --nonet --valid strict/{index,tools,pamphlet}.html

status=0
"$BINDERY" run site.bdy site.xml -- broken.template refused 2>refusal || status=$?
[[ $status == 1 && ! -e refused ]]
grep -qF 'for example: <ul/>' refusal
echo "the pages are valid XHTML, and the broken template is refused"
