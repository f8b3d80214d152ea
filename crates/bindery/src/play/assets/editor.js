// A text area over a highlighted copy of its text, which also shows the diagnostics.

class Editor {
  area = element("textarea");
  #lines = element("div");
  #grammar = "text";
  #diagnostics = [];
  #releasesTab = false;

  constructor(host, label, placeholder, onChange, onMove = () => {}) {
    Object.assign(this.area, { spellcheck: false, autocapitalize: "off", ariaLabel: label, placeholder });
    this.#lines.ariaHidden = "true";
    host.className = "editor";
    host.append(element("div", "sheet", this.#lines, this.area));
    this.area.addEventListener("input", () => {
      this.mark([]);
      onChange(this.area.value);
    });
    this.area.addEventListener("keydown", event => this.#press(event));
    document.addEventListener("selectionchange", () => {
      if (document.activeElement !== this.area) return;
      this.#markCurrentLine();
      onMove();
    });
  }

  /** The text before the cursor. */
  get before() {
    return this.area.value.slice(0, this.area.selectionStart);
  }

  /** Where an offset in the text is on the screen. */
  placeOf(offset) {
    const line = this.#lines.children[this.#lineAt(offset)];
    let column = offset - this.area.value.slice(0, offset).lastIndexOf("\n") - 1;
    const texts = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
    while (texts.nextNode() && column > texts.currentNode.length) column -= texts.currentNode.length;
    if (texts.currentNode === line) return line.getBoundingClientRect();
    const range = new Range();
    range.setStart(texts.currentNode, column);
    range.collapse(true);
    return range.getBoundingClientRect();
  }

  /** Replaces the whole text, as an edit that can be undone. */
  replace(text) {
    const cursor = this.area.selectionStart;
    this.area.focus({ preventScroll: true });
    this.area.select();
    document.execCommand("insertText", false, text);
    this.select({ start: cursor, end: cursor });
  }

  open(text, grammar) {
    this.area.value = text;
    this.area.setSelectionRange(0, 0);
    this.#grammar = grammar;
    this.area.closest(".editor").scrollTop = 0;
    this.mark([]);
  }

  mark(diagnostics) {
    this.#diagnostics = diagnostics.slice(0, 50);
    this.#draw();
  }

  select({ start, end }) {
    this.area.focus({ preventScroll: true });
    this.area.setSelectionRange(start, end);
    this.#markCurrentLine()?.scrollIntoView({ block: "nearest" });
  }

  #draw() {
    const text = this.area.value;
    // A place without width, such as the end of the text, marks the character before it.
    const places = this.#diagnostics.map(({ place: { start, end }, severity, message }) =>
      ({ start: start < end ? start : Math.max(0, start - 1), end: Math.max(end, 1), severity, message }));
    const cuts = places.flatMap(({ start, end }) => [start, end]);
    const lines = [element("div", "line")];
    for (const token of tokenize(text, this.#grammar)) {
      const ends = [...new Set(cuts.filter(cut => token.start < cut && cut < token.end))].sort((a, b) => a - b);
      let start = token.start;
      for (const end of [...ends, token.end]) {
        const place = places.find(place => place.start <= start && end <= place.end);
        const kind = place ? `${token.kind} squiggle ${place.severity}` : token.kind;
        text.slice(start, end).split("\n").forEach((part, index) => {
          if (index > 0) lines.push(element("div", "line"));
          if (part) lines.at(-1).append(kind ? element("span", kind, part) : part);
        });
        start = end;
      }
    }
    for (const { end, severity, message } of places) {
      const line = lines[this.#lineAt(end - 1)];
      if (line.querySelector(".message")) continue;
      line.classList.add(severity);
      line.append(element("span", "message", message));
    }
    const all = document.createDocumentFragment();
    lines.forEach(line => all.append(line));
    this.#lines.replaceChildren(all);
    this.#markCurrentLine();
  }

  #lineAt(offset) {
    return this.area.value.slice(0, offset).split("\n").length - 1;
  }

  #markCurrentLine() {
    this.#lines.querySelector(".current")?.classList.remove("current");
    const line = this.#lines.children[this.#lineAt(this.area.selectionStart)];
    line?.classList.add("current");
    return line;
  }

  /** Enter keeps the indentation and Tab indents. After Escape, Tab moves on as it does elsewhere. */
  #press(event) {
    const releasesTab = this.#releasesTab;
    this.#releasesTab = event.key === "Escape";
    if (event.ctrlKey || event.metaKey || event.altKey || event.shiftKey || event.isComposing) return;
    const { value, selectionStart, selectionEnd } = this.area;
    const before = value.slice(0, selectionStart);
    const indentation = /^ */.exec(before.slice(before.lastIndexOf("\n") + 1))[0];
    const inserted = { Enter: `\n${indentation}`, Tab: !releasesTab && selectionStart === selectionEnd && "  " }[event.key];
    // Unlike setting the value, this keeps the undo history.
    if (inserted && document.execCommand("insertText", false, inserted)) event.preventDefault();
  }
}
