// Lays out a written document for reading.

/** Gives each child of an element that holds no text its own line. Other text is left as it is. */
function indented(xml) {
  const root = { open: "", children: [], close: "" };
  const path = [root];
  // The writer escapes < in text and in attributes, so each one starts a tag.
  for (const [piece] of xml.matchAll(/<(?:[^<>"]|"[^<"]*")*>|[^<]+|</g)) {
    if (piece.startsWith("</")) {
      if (path.length === 1) return xml;
      path.pop().close = piece;
    } else if (/^<[^?!][^]*(?<!\/)>$|^<.>$/.test(piece)) {
      const node = { open: piece, children: [], close: "" };
      path.at(-1).children.push(node);
      if (path.push(node) > 200) return xml;
    } else if (path.length > 1 || piece.trim()) {
      path.at(-1).children.push(piece);
    }
  }
  if (path.length > 1) return xml;

  const flat = node => node.children ? node.open + node.children.map(flat).join("") + node.close : node;
  const isText = node => !node.children && !node.startsWith("<");
  const layOut = (node, margin) => !node.children?.length || node.children.some(isText)
    ? `${margin}${flat(node)}\n`
    : `${margin}${node.open}\n${node.children.map(child => layOut(child, `${margin}  `)).join("")}${margin}${node.close}\n`;
  return root.children.map(node => layOut(node, "")).join("");
}
