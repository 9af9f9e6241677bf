// Lessons borrow the page. The user's own scenario, history and view are put aside, and given back.
import { History } from "../logic/history.js";
import { upgraded } from "../logic/storage.js";
import { acts } from "./acts.js";
import { setProps } from "./components.js";
import { byId, DRAWN, toast } from "./dom.js";
import { replaceOptions, setOptions } from "./options.js";
import { desk, enqueue, show } from "./scenario.js";
import { anyOf, emit, on, session, state } from "./state.js";

/** @type {{scenario: Scenario, work: Work, options: Dict, history?: typeof desk.history} | null} */
let own = null;

/** @param {typeof own} kept */
function putAside(kept) {
  own = kept;
  desk.borrowed = Boolean(kept);
  desk.step = null;
  session.write("own", kept && { ...kept, history: undefined });
}

/** @param {Dict} outcome Of an action that opens another web. */
function opening(outcome) {
  if (outcome.borrowed) {
    if (!own)
      putAside({
        scenario: state.scenario,
        work: desk.home.work,
        options: { ...state.options },
        history: desk.history,
      });
    desk.history = new History();
    replaceOptions(outcome.options);
  } else if (own && outcome.own) {
    // The user has opened a file of their own. It stays when they leave, and Undo leads to the web before.
    // An example or a random web may be a step's task, and belongs to the lesson.
    replaceOptions({ ...own.options, lessons: true, lesson: null, dialog: null });
    state.scenario = own.scenario;
    desk.home = { work: own.work };
    desk.history = own.history ?? new History();
    putAside(null);
  }
}

function leave() {
  const kept = own;
  putAside(null);
  if (!kept) return setOptions({ lessons: false, lesson: null });
  if (desk.home.work) toast("What you built in the lesson is kept under Recent.");
  desk.home = { work: kept.work };
  desk.history = kept.history ?? new History();
  show(kept.scenario, { fresh: true });
  replaceOptions({ ...kept.options, lessons: false, lesson: null, dialog: null });
}

/** @param {{name: string}} lesson */
function share({ name }) {
  const link = `${location.origin}${location.pathname}#lesson=${encodeURIComponent(name)}`;
  setProps("share-text", {
    children: "This link opens the lesson at its first step, for anyone who can reach this server.",
  });
  setProps("share-row", { hidden: false });
  setProps("share-link", { value: link });
  setOptions({ dialog: "share" });
}

/** Show the groups of controls that the step uses. Outside a step all are shown. */
function showNeeded() {
  const needs = state.options.lessons && state.options.lesson ? state.paints.lesson?.needs : null;
  document.body.toggleAttribute("data-needs", Boolean(needs));
  if (!needs) return;
  document.body.dataset.needs = needs.join(" ");
  if (needs.includes("presets")) byId("more").open = true;
  if (needs.includes("motif")) byId("picker").querySelector("details").open = true;
}

/** On a narrow screen the controls that a task needs may be far down the page. */
function placeOfTask() {
  const { needs } = state.paints.lesson;
  if (needs.includes("tools")) return ".web";
  return needs.includes("ranges") || needs.includes("motif") ? ".sidebar" : ".results";
}

let stage = "";

/** Bring into view what is new: a step, its task, or its outcome. */
function follow() {
  const { place, answer, settings } = state.paints.lesson;
  desk.step = place ? { label: `${place.title}, step ${place.step}`, settings } : null;
  showNeeded();
  const now = JSON.stringify([place, Boolean(answer), Boolean(answer?.done)]);
  if (now === stage) return;
  stage = now;
  setTimeout(() => {
    byId("lessons").scrollTop = 0;
    byId("lesson-outcome")?.scrollIntoView({ block: "nearest" });
    if (answer && !answer.done) document.querySelector(placeOfTask())?.scrollIntoView({ block: "start" });
  }, DRAWN);
}

function saveKey() {
  const { name, text } = state.paints.key;
  if (!text || !state.options.lesson_key) return;
  setOptions({ lesson_key: null });
  emit("download", name, text);
}

export function startLessons() {
  const stored = session.read("own");
  const scenario = upgraded(stored?.scenario, state.setup.blank);
  if (scenario) putAside({ scenario, work: stored.work ?? null, options: stored.options ?? { tab: stored.tab } });
  on("opening", opening);
  on("borrowed", () => {
    desk.history = new History();
    byId("tool-undo").disabled = true;
  });
  on("paint", (slot) => slot === "lesson" && follow());
  on("paint", (slot) => slot === "key" && saveKey());
  on("options", (changed) => anyOf(changed, "lessons", "lesson") && showNeeded());
  acts["leave-lessons"] = () => enqueue(leave);
  acts.lessons = () => (state.options.lessons ? enqueue(leave) : setOptions({ lessons: true }));
  acts["lesson-link"] = share;
}
