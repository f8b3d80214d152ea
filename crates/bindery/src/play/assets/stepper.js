// A reduction in which the user clicks each redex. The server replays the choices every time.

const byId = id => document.getElementById(id);

class Stepper {
  term = 0;
  /** For each step, the position of its redex, or null for the one that the strategy takes. */
  choices = [];
  #refresh;

  constructor(refresh) {
    this.#refresh = refresh;
    byId("restart").onclick = () => this.#choose([]);
    byId("back").onclick = () => this.#choose(this.choices.slice(0, -1));
    byId("step").onclick = () => this.#choose([...this.choices, null]);
    byId("finish").onclick = () => this.#choose([...this.choices, ...Array(100).fill(null)]);
    byId("term").onchange = event => {
      this.term = event.target.selectedIndex;
      this.#choose([]);
    };
  }

  #choose(choices) {
    this.choices = choices;
    this.#refresh();
  }

  /** The elements that show a report. */
  show({ terms = [], lines = [], ending }) {
    const taken = this.choices = this.choices.slice(0, Math.max(0, lines.length - 1));
    if (terms.length) {
      this.term = Math.min(this.term, terms.length - 1);
      byId("term").replaceChildren(...terms.map((term, index) => new Option(term, index, false, index === this.term)));
    }
    byId("restart").disabled = byId("back").disabled = !taken.length;
    byId("step").disabled = byId("finish").disabled = !lines.length || Boolean(ending);
    if (!lines.length) return [];

    const rows = lines.map(({ html, rule }, index) => {
      const term = element("span", "term");
      // The calculi's printer has escaped all that the user wrote.
      term.innerHTML = html;
      const row = element("div", `step ${rule ? "past" : "now"}`, element("span", "arrow", index ? "→" : ""), term, element("span", "rule", rule ?? ""));
      if (rule) Object.assign(row, { title: "Go back to this term", onclick: () => this.#choose(taken.slice(0, index)) });
      return row;
    });
    for (const redex of rows.at(-1).querySelectorAll(".redex")) {
      const reduce = event => {
        event.stopPropagation();
        this.#choose([...taken, Number(redex.dataset.position)]);
      };
      Object.assign(redex, { role: "button", tabIndex: 0, onclick: reduce, onkeydown: event => event.key === "Enter" && reduce(event) });
    }
    const hint = ending ?? "Click an underlined redex to reduce it. The strategy would take the shaded one.";
    return [...rows, element("p", "ending", hint)];
  }
}
