// A list of what may be written at the cursor. Inside an element it has what the schema allows.

class Completer {
  #list = Object.assign(element("div", "completions"), { role: "listbox", hidden: true });
  #editor;
  #ask;
  /** The server's items, and the text before the word that they complete. */
  #offer;
  #matches = [];
  #chosen = 0;
  /** Counts the questions, so that the answer to an older one is dropped. */
  #asked = 0;

  /** `ask` takes the text before the cursor, and gives `{start, items}`. */
  constructor(editor, ask) {
    [this.#editor, this.#ask] = [editor, ask];
    document.body.append(this.#list);
    const { area } = editor;
    area.parentElement.addEventListener("keydown", event => this.#press(event), { capture: true });
    area.addEventListener("input", ({ data }) => {
      if (data?.length === 1 && /(?:<\/?|\/@|\b\p{Lu}\w*\.)$/u.test(editor.before.slice(-80))) this.#open();
      else this.#draw();
    });
    for (const name of ["blur", "mousedown"]) area.addEventListener(name, () => this.#close());
    area.closest(".editor").addEventListener("wheel", () => this.#close(), { passive: true });
    this.#list.onmousedown = event => event.preventDefault();
  }

  async #open() {
    this.#close();
    const [own, before] = [this.#asked, this.#editor.before];
    const { start, items = [] } = await this.#ask(before);
    if (own !== this.#asked) return;
    this.#offer = { items, head: before.slice(0, start) };
    this.#draw();
  }

  #close() {
    this.#asked += 1;
    this.#offer = undefined;
    this.#list.hidden = true;
  }

  #draw(chosen = 0) {
    if (!this.#offer) return;
    const [{ items, head }, { before }] = [this.#offer, this.#editor];
    const word = before.slice(head.length);
    this.#matches = before.startsWith(head) ? items.filter(({ label }) => label.startsWith(word)) : [];
    if (!this.#matches.length) return this.#close();
    this.#chosen = (chosen + this.#matches.length) % this.#matches.length;
    this.#list.replaceChildren(...this.#matches.map((item, index) => Object.assign(
      element("div", "", item.label, element("span", "detail", item.detail ?? "")),
      { role: "option", ariaSelected: String(index === this.#chosen), onclick: () => this.#accept(item) },
    )));
    this.#list.hidden = false;
    const [place, { offsetWidth, offsetHeight }] = [this.#editor.placeOf(head.length), this.#list];
    this.#list.style.left = `${Math.max(0, Math.min(place.left - 9, innerWidth - offsetWidth))}px`;
    this.#list.style.top = `${place.bottom + offsetHeight < innerHeight ? place.bottom + 3 : place.top - offsetHeight - 3}px`;
    this.#list.children[this.#chosen].scrollIntoView({ block: "nearest" });
  }

  /** Writes the item and the rest of its markup, and leaves the cursor at the first gap in that. */
  #accept({ label, rest }) {
    const start = this.#offer.head.length;
    this.#close();
    this.#editor.select({ start, end: this.#editor.before.length });
    document.execCommand("insertText", false, label + rest.join(""));
    const cursor = start + label.length + (rest[0]?.length ?? 0);
    this.#editor.select({ start: cursor, end: cursor });
  }

  #press(event) {
    const accept = () => this.#accept(this.#matches[this.#chosen]);
    const keys = this.#list.hidden || event.ctrlKey || event.metaKey ? {} : {
      ArrowDown: () => this.#draw(this.#chosen + 1),
      ArrowUp: () => this.#draw(this.#chosen - 1),
      Escape: () => this.#close(),
      Enter: accept,
      Tab: accept,
    };
    const act = event.ctrlKey && event.key === " " ? () => this.#open() : keys[event.key];
    if (act) {
      event.preventDefault();
      event.stopPropagation();
      act();
    } else if (/^(?:Arrow|Page|Home|End|Escape)/.test(event.key)) {
      this.#close();
    }
  }
}
