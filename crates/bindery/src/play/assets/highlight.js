// Splits text into tokens for colouring. It need not be exact: the checker says what is wrong.

const words = list => new RegExp(`(?:${list.replaceAll(" ", "|")})(?![\\w'])`);
const STRING = ["literal", /"(?:[^"\\\n]|\\.)*"?/];
const CHARACTER = ["literal", /'(?:[^'\\\n]|\\[^'\n]+|\\')'/];
const NAMES = [["constant", /\p{Lu}[\p{L}\p{N}_']*/u], ["number", /\$?\d+(?:\.\d+)?/], ["", /[\p{L}_'][\p{L}\p{N}_']*/u]];
const TAGS = [["tag", /<\/?[\p{L}_][\p{L}\p{N}_:.$-]*(?:\/?>)?|<\/>|\/>|(?<=["}])>/u], ["attribute", /[\p{L}_][\w:-]*(?==["'{])|(?<=\/)@[\w:-]+/u]];

/** The text in an element literal: after a start tag that is no type's name or path, or before an end tag. */
const TEXT = ["", /(?<=(?<![./\w])<[\p{L}_][\w:.$-]*(?:\s[^<>]*)?(?<![/-])>)[^<{]+|(?<=[>}])[^<>{}\n]+(?=<\/)/u];

const GRAMMARS = Object.fromEntries(Object.entries({
  ml: [
    TEXT, ["comment", /\(\*(?:\(\*[^]*?\*\)|[^])*?(?:\*\)|$)/], STRING, CHARACTER, ["literal", /(?<=let )\/[^\n]*?\/(?= *=)/], ...TAGS,
    ["keyword", words("let rec and in fun function match with when as if then else type of mod true false for schema " +
      "public content code import open new nab unbind rebind class instance val end begin")],
    ...NAMES,
  ],
  haskell: [
    ["comment", /--.*|\{-[^]*?(?:-\}|$)/], STRING, CHARACTER,
    ["keyword", words("data type class instance where deriving module import qualified case of let in do if then else forall")],
    ...NAMES,
  ],
  calculus: [
    ["comment", /--.*/], STRING, ["keyword", /\/?\\|[λΛ∀]/],
    ["keyword", words("data let in case of else error forall lam app lambda")], ["constant", words("int code succ inc add")],
    ...NAMES,
  ],
  xml: [
    ["comment", /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)/], ["keyword", /<![A-Z]+|#[A-Z]+\b/], ["constant", /[&%]#?[\w.-]+;/],
    ...TAGS, ["literal", /(?<==)(?:"[^"]*"|'[^']*')/], ["", /[\p{L}\p{N}]+/u],
  ],
  text: [],
}).map(([name, rules]) => [name, rules.map(([kind, pattern]) => [kind, new RegExp(pattern, `${pattern.flags}y`)])]));

const extensionOf = name => name.slice(name.lastIndexOf(".") + 1);

function grammarOf(name) {
  const known = { bdy: "ml", mlts: "ml", xhs: "haskell", dtd: "xml", ent: "xml", mod: "xml", xml: "xml" };
  return known[extensionOf(name)] ?? "calculus";
}

/** Tokens as `{kind, start, end}`, which cover the text. A very long text is left plain. */
function tokenize(text, grammar) {
  const rules = text.length < 200_000 ? GRAMMARS[grammar] : [];
  const tokens = [];
  for (let start = 0; start < text.length;) {
    const rule = rules.find(([, pattern]) => (pattern.lastIndex = start, pattern.test(text)));
    const [kind, end] = rule ? [rule[0], rule[1].lastIndex] : ["", start + (text.codePointAt(start) > 0xffff ? 2 : 1)];
    if (tokens.at(-1)?.kind === kind) tokens.at(-1).end = end;
    else tokens.push({ kind, start, end });
    start = end;
  }
  return tokens;
}

/** A new element. Children that are strings become text, never markup. */
function element(name, className, ...children) {
  const made = document.createElement(name);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function highlighted(text, grammar) {
  const block = element("pre");
  for (const { kind, start, end } of tokenize(text, grammar)) block.append(element("span", kind, text.slice(start, end)));
  return block;
}
