// The page: examples, files, and the views of a result.

const PROGRAM_VIEWS = { run: "Output", check: "Types" };
const STEPS = { step: "Steps", run: "Result" };
const VIEWS = {
  lam: STEPS,
  reg: { ...STEPS, derive: "Derivation", translate: "As λ" },
  rebind: { ...STEPS, derive: "Derivation", translate: "Erased" },
  fstar: { ...STEPS, derive: "Derivation", translate: "System F", haskell: "Haskell" },
};
/** How long typing must pause before the program is run again, in milliseconds. */
const PAUSE = 350;

const PAGE = crypto.randomUUID();

/** The server ends a job when the next one of the same queue arrives. */
async function request(path, job, queue) {
  const response = await fetch(`${path}${location.search}&queue=${PAGE}-${queue}`, job && { method: "POST", body: JSON.stringify(job) });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

const examples = await request("examples");
/** The user's copy of the example: its files, of which the first is the program, and its input. */
let work;
let file;
let view;
let diagnostics = [];
let timer;
let explainer;
let shown;
/** Counts the changes, so that the answer to an older job is dropped. */
let version = 0;

const program = new Editor(byId("program"), "Program", "", text => {
  file.text = text;
  changed();
}, () => {
  clearTimeout(explainer);
  explainer = setTimeout(explain, PAUSE);
});
new Completer(program, before => assist("complete", before));
const input = new Editor(byId("input"), "Input document", "If the program defines main, put an XML document here.", text => {
  work.input = text;
  changed();
});
const stepper = new Stepper(refresh);

const isProgram = ({ name }) => ["ml", "haskell"].includes(grammarOf(name));
const sources = () => ({ main: work.files[0].name, files: Object.fromEntries(work.files.map(({ name, text }) => [name, text])) });

/** Asks about the open file, with the cursor after the text `before`. No answer is an empty one. */
async function assist(action, before = program.before) {
  if (!isProgram(file)) return {};
  const job = { action, ...sources(), main: file.name, cursor: new TextEncoder().encode(before).length };
  const [asked, answer] = [file, await request("job", job, action).catch(() => ({}))];
  return asked === file ? answer : {};
}

async function explain() {
  const own = explainer;
  const answer = await assist("explain");
  if (own === explainer) setExplanation(answer);
}

function setExplanation({ code, comment } = {}) {
  const parts = code ? [highlighted(code, grammarOf(file.name)), comment ?? ""] : ["Click a name to see its type. Ctrl-Space completes."];
  byId("explanation").replaceChildren(...parts);
  byId("explanation").title = [code, comment].join("\n").trim();
}

function changed() {
  try {
    sessionStorage.setItem(work.title, JSON.stringify(work));
  } catch {
    // The text is too large to keep over a reload, but can still be run.
  }
  version += 1;
  stepper.choices = [];
  byId("document").classList.toggle("empty", !work.input);
  clearTimeout(timer);
  timer = setTimeout(refresh, PAUSE);
}

function load(index) {
  const example = examples[index];
  work = JSON.parse(sessionStorage.getItem(example.title)) ?? structuredClone(example);
  const extension = extensionOf(work.files[0].name);
  work.views = VIEWS[extension] ?? PROGRAM_VIEWS;
  view = Object.keys(work.views)[0];
  diagnostics = [];
  Object.assign(stepper, { term: 0, choices: [] });
  history.replaceState(null, "", `#${work.files[0].name}`);
  byId("example").selectedIndex = index;
  byId("document").hidden = byId("add").hidden = extension in VIEWS;
  byId("document").classList.toggle("empty", !work.input);
  document.querySelector("main").classList.toggle("stacked", extension in VIEWS);
  byId("strategy").replaceChildren(...work.strategies.map(name => new Option(name)));
  byId("strategy-choice").hidden = work.strategies.length < 2;
  byId("system-choice").hidden = extension !== "rebind";
  input.open(work.input, "xml");
  open(work.files[0]);
  refresh();
}

function open(chosen) {
  file = chosen;
  program.open(file.text, grammarOf(file.name));
  byId("remove").hidden = file === work.files[0];
  byId("format").hidden = grammarOf(file.name) !== "ml";
  byId("explanation").hidden = !isProgram(file);
  setExplanation();
  drawDiagnostics();
}

function tab(title, isSelected, onclick) {
  return Object.assign(element("button", "tab", title), { role: "tab", ariaSelected: String(isSelected), onclick });
}

function drawDiagnostics() {
  const within = name => diagnostics.filter(({ place }) => place?.file === name);
  program.mark(within(file.name));
  input.mark(within("input.xml"));
  byId("files").replaceChildren(...work.files.map(each => {
    const button = tab(each.name, each === file, () => open(each));
    button.classList.toggle("error", within(each.name).some(({ severity }) => severity === "error"));
    return button;
  }));
}

function reveal(place) {
  const owner = work.files.find(({ name }) => name === place.file);
  if (owner && owner !== file) open(owner);
  (owner ? program : input).select(place);
}

function setStatus(className, textContent) {
  Object.assign(byId("status"), { className, textContent });
}

async function refresh() {
  clearTimeout(timer);
  const own = ++version;
  byId("views").replaceChildren(...Object.entries(work.views).map(([name, title]) => tab(title, name === view, () => {
    view = name;
    refresh();
  })));
  byId("controls").hidden = view !== "step";
  byId("result").className = "waiting";
  setStatus("", "Running…");
  const report = await request("job", {
    action: view,
    ...sources(),
    input: work.input,
    strategy: byId("strategy").value,
    system: byId("system").value,
    term: stepper.term,
    choices: stepper.choices,
  }, "view").catch(error => ({
    diagnostics: [],
    stopped: error instanceof TypeError ? "The playground cannot be reached. Is `bindery play` still running?" : error.message,
  }));
  if (own === version) show(report);
}

function card({ severity, message, notes, place }) {
  const link = place && Object.assign(element("button", "quiet", `${place.file}:${place.line}`), { title: "Select this place" });
  const made = element("div", `diagnostic ${severity}`, link ?? "", element("p", "", message), ...notes.map(note => element("pre", "", note)));
  if (place) made.onclick = event => (event.target === link || getSelection().isCollapsed) && reveal(place);
  return made;
}

function show(report) {
  shown = report;
  diagnostics = report.diagnostics;
  byId("indent-choice").hidden = !isDocument(report);
  drawDiagnostics();
  const problems = diagnostics.map(card);
  if (report.stopped) problems.push(card({ severity: "error", message: report.stopped, notes: [] }));
  // A run's failure comes after what it printed.
  const parts = view === "run" ? [...content(report), ...problems] : [...problems, ...content(report)];
  if (report.note) parts.push(element("p", "hint", report.note));
  if (!parts.length) parts.push(element("p", "hint", view === "run" ? "The program printed nothing." : "There is nothing to show."));
  byId("result").className = "";
  byId("result").replaceChildren(...parts);
  byId("result").scrollTop = view === "step" || (report.output && problems.length) ? byId("result").scrollHeight : 0;

  const count = severity => {
    const number = diagnostics.filter(each => each.severity === severity).length;
    return number && `${number} ${severity}${number > 1 ? "s" : ""}`;
  };
  if (report.stopped || count("error")) setStatus("error", count("error") || "Stopped");
  else setStatus("success", count("warning") || "✓ No errors");
}

const isDocument = ({ output }) => output?.startsWith("<?xml ");

function content(report) {
  if (view === "step") return stepper.show(report);
  if (report.html) {
    // The calculi's printer has escaped all that the user wrote.
    return [Object.assign(element("div"), { innerHTML: report.html })];
  }
  if (isDocument(report)) return [highlighted(byId("indent").checked ? indented(report.output) : report.output, "xml")];
  // What main returns or XHaskell prints is plain text, and the rest is source.
  const isText = view === "run" && isProgram(work.files[0]) && (work.input || grammarOf(work.files[0].name) === "haskell");
  const grammar = isText ? "text" : view === "haskell" ? "haskell" : grammarOf(work.files[0].name);
  return report.output ? [highlighted(report.output, grammar)] : [];
}

for (const [group, members] of Map.groupBy(examples, ({ group }) => group)) {
  byId("example").append(Object.assign(element("optgroup", "", ...members.map(({ title }) => new Option(title))), { label: group }));
}
byId("example").onchange = event => load(event.target.selectedIndex);
byId("reset").onclick = () => {
  sessionStorage.removeItem(work.title);
  load(byId("example").selectedIndex);
};
byId("add").onclick = () => {
  Object.assign(byId("name"), { hidden: false, value: "" }).focus();
};
byId("name").onblur = () => (byId("name").hidden = true);
byId("name").onkeydown = ({ key, target }) => {
  if (key === "Escape") target.blur();
  const name = target.value.trim();
  if (key !== "Enter" || !name) return;
  if (!work.files.some(each => each.name === name)) work.files.push({ name, text: "" });
  open(work.files.find(each => each.name === name));
  program.select({ start: 0, end: 0 });
  changed();
  return false;
};
byId("remove").onclick = () => {
  work.files = work.files.filter(each => each !== file);
  open(work.files[0]);
  changed();
};
byId("format").onclick = async () => {
  const { text } = file;
  const { formatted } = await assist("format");
  if (text !== file.text) return;
  if (typeof formatted !== "string") setStatus("error", "Only a file that parses can be formatted");
  else if (formatted !== text) program.replace(formatted);
};
byId("indent").onchange = () => show(shown);
byId("strategy").onchange = byId("system").onchange = () => {
  stepper.choices = [];
  refresh();
};
byId("run").onclick = () => {
  view = "run";
  refresh();
};
document.addEventListener("keydown", event => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) byId("run").click();
});
load(Math.max(0, examples.findIndex(({ files }) => `#${files[0].name}` === location.hash)));
