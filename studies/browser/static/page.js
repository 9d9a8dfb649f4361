// The page. Its whole state is the study's text: the form and the figures only show it.

import { answerParts, byId, listItems, make } from "./elements.js";
import { Form } from "./form.js";
import { Schema } from "./schema.js";
import { Section, legendOf } from "./section.js";

const study = {
  text: "",
  base: "", // The file's text, when it was last read or saved.
  edition: 0, // Rises when a file that the study reads has changed.
  undone: [],
  redone: [],
  refused: [], // Why the last thing typed could not be put into the text.
  waiting: 0, // Changes that are on their way into the text.
  trusted: null, // The Python function that the user has asked to run.
};
const shown = { asked: null, view: { problems: [] }, busy: false, since: 0, run: {} };
const UNTAKEN = "Not saved: a field holds something that is not in the study. Mend it, or undo.";
let form, section, queue = Promise.resolve();

async function ask(name, fields = {}) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(fields) };
  const response = await fetch(name, request).catch(() => null);
  if (byId("closed").hidden !== Boolean(response)) {
    byId("closed").hidden = Boolean(response);
    if (form) showState();
  }
  if (!response) return { refused: [], closed: true };
  return response.ok ? response.json() : { refused: [`revet failed (${response.status}); see its terminal`] };
}

// Whatever reads or changes the text takes its turn.
const inTurn = (work) => (queue = queue.then(work, work));

function tell(words) {
  Object.assign(byId("notice"), { textContent: words ?? "", hidden: !words });
}

function adopt({ text, data, classes }) {
  study.text = byId("text").value = text;
  if (data) form.show(data, classes);
  else byId("source").open = true;
  byId("form").hidden = !data;
}

// Take a whole text, even one that is not TOML.
async function takeText(text) {
  const answer = await ask("edit", { text, changes: [] });
  study.refused = [];
  form.reset();
  adopt({ ...answer, text });
  refresh();
}

// `changes` may be a function, which is called in its turn. One `gesture` is undone as one step.
// The answer is null, or else why the changes were refused.
function change(changes, gesture = {}) {
  const number = (gesture.latest = (gesture.latest ?? 0) + 1);
  study.waiting++;
  showState();
  return inTurn(async () => {
    let made = true;
    if (number === gesture.latest) {
      const answer = await ask("edit", { text: study.text, changes: changes.call?.() ?? changes });
      [study.refused, made] = [answer.refused ?? [], !answer.refused];
      if (made && answer.text !== study.text && !gesture.begun) remember(), (gesture.begun = true);
      if (made && gesture.button) form.reset();
      if (made) adopt(answer);
    }
    study.waiting--;
    refresh();
    return made ? null : study.refused;
  });
}

function remember() {
  study.undone.push(study.text);
  study.redone = [];
}

function travel(from, to) {
  return inTurn(async () => {
    if (study.refused.length || untaken()) return takeText(study.text);
    if (!study[from].length) return;
    study[to].push(study.text);
    await takeText(study[from].pop());
  });
}

const untaken = () => Boolean(document.querySelector("[data-refused]"));
const refusals = () => [...document.querySelectorAll("[data-refused]")].map((each) => each.dataset.refused).filter(Boolean);
const writing = () => byId("text").value !== study.text;
const typing = ({ dataset, value } = document.activeElement) => "shown" in dataset && !("refused" in dataset) && value !== dataset.shown;
const mayRun = () => study.trusted !== null && study.trusted === form.data?.model?.function;
const question = () => JSON.stringify({
  text: study.text, edition: study.edition, may_run: mayRun(), drawing: byId("drawing").value, frame: section.drag ? section.frame : null,
});

// Ask for the figures of the latest text, one request at a time.
async function refresh() {
  if (!shown.busy && shown.asked !== question()) {
    const asked = question();
    Object.assign(shown, { busy: true, since: Date.now() });
    showState();
    const view = await ask("view", JSON.parse(asked));
    shown.busy = false;
    if (view.closed) return showState();
    Object.assign(shown, { asked, view: { ...view, problems: view.refused ?? view.problems } });
    showView(shown.view);
    return refresh();
  }
  showState();
}

function showView(view) {
  const sound = !view.problems.length, chosen = byId("drawing").value;
  byId("trust").hidden = !view.has_code;
  if (sound || (view.picture && !section.drag)) section.show(view.picture);
  if (!sound) return;
  byId("where").textContent = view.where;
  const caption = view.picture && make("p", { className: "caption" }, view.picture.caption, view.picture.handles?.length ? " Drag a blue ring to change the study." : "");
  byId("figures").replaceChildren(legendOf(view.picture), caption ?? "", ...answerParts(view));
  const options = view.drawings.map((title) => make("option", { value: title }, `From the report: ${title}`));
  if (JSON.stringify(view.drawings) === shown.drawings) return;
  shown.drawings = JSON.stringify(view.drawings);
  byId("drawing").replaceChildren(make("option", { value: "" }, "Main drawing"), ...options);
  Object.assign(byId("drawing"), { value: view.drawings.includes(chosen) ? chosen : "", hidden: !options.length });
}

const unsaved = () => study.text !== study.base || writing() || typing() || untaken();

// Say what is current. A figure that is not of the text as it stands is struck out.
function showState() {
  const closed = !byId("closed").hidden, asked = JSON.parse(shown.asked ?? "{}");
  const same = asked.text === study.text && asked.edition === study.edition && !study.waiting;
  const refused = [...new Set([...study.refused, ...refusals()])];
  const problems = refused.length ? refused : shown.view.problems;
  const until = writing() ? "you click outside the text" : typing() ? "you press Enter" : problems.length || untaken() ? "the mistake is mended" : "";
  const current = same && !until && !closed;
  const slow = Date.now() - shown.since > 4000 ? " A model's first use compiles its kernels, for a minute or two." : "";
  byId("state").textContent = closed ? "– out of date" : shown.busy || !same ? `– working…${slow}` : current ? "" : `– out of date, until ${until}`;
  byId("answer").classList.toggle("refused", same && !shown.busy && !closed && !refused.length && !section.drag && Boolean(problems.length && shown.view.picture));
  byId("answer").classList.toggle("stale", !current);
  byId("answer").classList.toggle("dragged", Boolean(section.drag) && !problems.length);
  byId("answer").ariaBusy = String(shown.busy || !same);
  const marks = JSON.stringify([problems, shown.view.densities]);
  if (marks !== shown.marks) {
    shown.marks = marks;
    byId("problems").replaceChildren(...listItems(problems));
    if (form.holders) form.mark(problems, shown.view.densities ?? {});
  }
  byId("saved").textContent = unsaved() ? "not saved" : "saved";
  if (!untaken() && byId("notice").textContent === UNTAKEN) tell(null);
  byId("undo").disabled = !study.undone.length && !study.refused.length && !untaken();
  byId("redo").disabled = !study.redone.length;
  const ran = { done: shown.run.text, running: shown.ran }[shown.run.state];
  const since = ran === undefined ? "" : ran !== study.text ? "your last changes" : shown.run.edition < study.edition ? "a file that it reads was changed" : "";
  const words = { running: "is running…", done: "", failed: "failed", stopped: "was stopped. Any earlier result is unchanged." };
  byId("outcome").classList.toggle("old", Boolean(since) || closed);
  byId("run-state").textContent = `${words[shown.run.state] ?? ""}${since && ` – of the study before ${since}`}`;
}

function showRun(run) {
  if (run.closed || JSON.stringify(run) === JSON.stringify(shown.run)) return;
  shown.run = run = run.refused ? { state: "failed", problems: run.refused } : run;
  const running = run.state === "running", focused = document.activeElement;
  byId("outcome").hidden = !run.state;
  [byId("run").hidden, byId("stop").hidden, byId("progress").hidden] = [running, !running, !running];
  if (focused.matches("#run, #stop")) byId(running ? "stop" : "run").focus();
  if (run.progress) byId("progress").value = run.progress;
  else byId("progress").removeAttribute("value");
  byId("written").hidden = run.state !== "done";
  byId("files").textContent = `The result is ${run.files?.Result}`;
  const problems = run.problems ? [make("ul", { className: "problems" }, listItems(run.problems))] : [];
  byId("estimates").replaceChildren(...problems, ...answerParts(run));
  showState();
}

// Take in a change made in an editor. Where the page has changed the same key, the editor's stays.
async function readFile() {
  const file = await ask("file");
  if (file.refused) return void (file.closed || tell((shown.unread = file.refused.join("\n"))));
  if (shown.unread) tell((shown.unread = null));
  study.edition = file.edition;
  if (file.text === study.base || section.drag || writing()) return;
  let { text } = file;
  if (study.text !== study.base && study.text !== file.text) {
    const merged = await ask("merge", { base: study.base, text: study.text, file: file.text });
    if (merged.refused) {
      shown.unread = `The file has changed in an editor, and cannot be joined with your unsaved changes, so they cannot be saved. Mend it, or load this page again to drop them.\n${merged.refused.join("\n")}`;
      return tell(shown.unread);
    }
    const lost = merged.lost.length ? ` But the editor's ${merged.lost.join(", ")} replaced yours.` : "";
    tell(`The file has changed in an editor. Your unsaved changes of values are kept.${lost}`);
    text = merged.text;
  }
  // Undoing past this would bring back what the editor replaced.
  Object.assign(study, { base: file.text, undone: text === file.text ? [] : [file.text], redone: [] });
  await takeText(text);
}

function save() {
  document.activeElement.dispatchEvent(new Event(document.activeElement.dataset.shown === document.activeElement.value ? "none" : "change"));
  return inTurn(async () => {
    if (untaken()) return void tell(UNTAKEN);
    const { text } = study, answer = await ask("save", { text, base: study.base });
    if (!answer.refused) study.base = text;
    tell(answer.refused?.join("\n"));
    showState();
    return !answer.refused;
  });
}

async function run() {
  if (!(await save())) return;
  shown.ran = study.text;
  showRun({ state: "running" });
  await inTurn(async () => showRun(await ask("run")));
  byId("outcome").scrollIntoView({ block: "nearest" });
}

async function watch() {
  await inTurn(async () => {
    await readFile();
    if (shown.run.state === "running") showRun(await ask("news"));
  });
  refresh();
  setTimeout(watch, 400);
}

function onKey(event) {
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase(), { target } = event;
  const inText = target.localName === "textarea" || (target.localName === "input" && target.value !== target.dataset.shown);
  const job = key === "s" ? "save" : inText ? null : key === "y" || (key === "z" && event.shiftKey) ? "redo" : key === "z" && "undo";
  if (job) event.preventDefault(), byId(job).onclick();
}

function offer({ examples, folder }) {
  const choose = (name) => async () => {
    const answer = await ask("example", { name });
    answer.refused ? tell(answer.refused.join("\n")) : location.reload();
  };
  const buttons = Object.entries(examples).map(([name, title]) => make("button", { onclick: choose(name) }, make("b", {}, name), title));
  byId("examples").append(make("h2", {}, "Start from an example"), make("p", {}, `It is copied to a new file in ${folder}.`), ...buttons);
  byId("examples").hidden = false;
}

async function start() {
  const opened = await ask("start"), file = opened.schema ? await ask("file") : opened;
  byId("loading").hidden = true;
  if (file.refused) return tell(file.refused.join("\n"));
  if (opened.examples) return offer(opened);
  Object.assign(byId("name"), { textContent: opened.name, title: opened.path });
  document.title = `${opened.name} – revet`;
  form = new Form(byId("form"), new Schema(opened), change);
  section = new Section({ change, valueAt: (place) => form.at(place), released: refresh });
  byId("undo").onclick = () => travel("undone", "redone");
  byId("redo").onclick = () => travel("redone", "undone");
  byId("save").onclick = save;
  byId("run").onclick = run;
  byId("stop").onclick = () => inTurn(async () => showRun(await ask("stop")));
  byId("trust").onclick = () => ((study.trusted = form.data.model.function), refresh());
  byId("drawing").onchange = refresh;
  byId("text").onchange = ({ target: { value } }) => inTurn(() => value !== study.text && (remember(), takeText(value)));
  addEventListener("keydown", onKey);
  addEventListener("beforeunload", (event) => unsaved() && event.preventDefault());
  addEventListener("input", showState);
  document.querySelector("main").hidden = byId("buttons").hidden = false;
  study.edition = file.edition;
  await takeText((study.base = file.text));
  shown.ran = study.text;
  showRun(await ask("news"));
  watch();
}

start();
