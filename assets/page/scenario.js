// The scenario lives here, in the browser: its history, its keeping, and the queue of changes to it.
import { edited } from "../logic/edits.js";
import { History } from "../logic/history.js";
import { InTurn } from "../logic/requests.js";
import { upgraded, upgradedWaiting } from "../logic/storage.js";
import { act, acts } from "./acts.js";
import { setProps } from "./components.js";
import { byId, clearProblems, clearToasts, DRAWN, toast, trouble } from "./dom.js";
import { setOptions } from "./options.js";
import { ask, outage } from "./server.js";
import { seenSlots, shownSlots } from "./slots.js";
import { emit, local, on, overflow, recent, same, session, state } from "./state.js";

const UNSAVED =
  "This browser's storage is full or switched off, so your latest work would not survive a reload. Use Save to keep it, or delete some of Recent.";
/** @param {string} title */
const stranded = (title) =>
  `This browser's storage is full, so your edits to “${title}” last only as long as this tab. Open them under Recent and use Save, or delete some of Recent.`;
// These change nothing, so one that was still waiting at a reload is not done again.
const LOOKING = ["export", "save-file", "save-table", "report", "share", "drop"];

/**
 * The open web's place among the recent scenarios. All its steps in the history share it.
 * `overflow` is its place in this tab's own storage, where the browser's has no room.
 * @typedef {{work: Work, overflow?: Work, unkept?: string}} Home
 */

/** @typedef {{edit: import("../logic/edits.js").Edit, key: string} | {act: string, options: Dict} | {travel: "undo" | "redo"}} Change
 */

export const desk = {
  /** @type {History<{scenario: Scenario, home: Home}>} */ history: new History(),
  /** @type {Home} */ home: { work: null },
  borrowed: false, // a lesson has the page
  /** @type {{label: string, settings: string[]} | null} Its open step, and what the task is to set. */ step: null,
  /** @type {Change[]} Asked for and not yet made. They are stored, so that a reload does not lose them. */ waiting: [],
  /** @type {Set<Home>} Edited webs that no storage had room for. Only Undo leads back to them. */ unkept: new Set(),
};
let lastPress = Infinity;
const changes = new InTurn((busy) => {
  document.body.toggleAttribute("data-acting", busy);
  if (outage()) emit("waiting");
});

/** @param {() => unknown} work */
export const enqueue = (work) => changes.add(work);

/** @param {Home} home @param {boolean} isWork Whether it holds edits, which must not be lost. */
function keepAsRecent(home, isWork) {
  const work = recent.keep(state.scenario, home.work, isWork, Date.now(), desk.step?.label);
  home.work = work ?? home.work;
  if (work && home.overflow) overflow.remove(home.overflow.id);
  home.overflow = work ? null : overflow.keep(state.scenario, home.overflow ?? null, isWork);
  home.unkept = state.scenario.title;
  if (work || home.overflow || !isWork) desk.unkept.delete(home);
  else desk.unkept.add(home);
}

/** @param {How} how */
function keep(how) {
  const { home } = desk;
  const isEdit = !how.fresh && !how.first && !how.scripted;
  if (isEdit || how.own || home.overflow || desk.unkept.has(home)) keepAsRecent(home, isEdit || !how.own);
  let survives = true;
  for (const shelf of desk.borrowed ? [session] : [session, local]) {
    const written = shelf.write("scenario", state.scenario);
    shelf.write("work", written ? home.work : null);
    survives &&= written || shelf === local;
  }
  session.write("overflow", home.overflow ?? null);
  trouble("storage", survives && !desk.unkept.has(home) ? storageWarning() : UNSAVED);
  emit("kept");
}

/** Work that is not safely kept stays named, whatever web is opened next. */
function storageWarning() {
  const [lost] = desk.unkept;
  if (lost)
    return `This browser's storage is full or switched off, so your edits to “${lost.unkept}” would not survive a reload. Undo leads back to them; then use Save.`;
  const entry = overflow.list().find((one) => one.edited);
  return entry ? stranded(entry.title) : null;
}

/** Whether a change only sets what a lesson asks for, which is no work to be kept. @param {Scenario} scenario */
function isTask(scenario) {
  const { step, home } = desk;
  if (!step || home.work) return false;
  return Object.keys(scenario).every((key) => step.settings.includes(key) || same(scenario[key], state.scenario[key]));
}

/** @param {Scenario} scenario @param {How} [how] */
export function show(scenario, how = {}) {
  const scripted = how.scripted || isTask(scenario);
  state.scenario = scenario;
  keep({ ...how, scripted });
  byId("tool-undo").disabled = !desk.history.past.length;
  byId("tool-redo").disabled = !desk.history.future.length;
  emit("scenario", how);
}

/** @param {Scenario} scenario @param {How} how @param {Work} [work] Where a fresh web is kept already. */
export function commit(scenario, how, work = null) {
  const isSame = same(scenario, state.scenario);
  if (!isSame) desk.history.record({ scenario: state.scenario, home: desk.home }, how.key, Date.now(), lastPress);
  if (how.fresh) desk.home = work && overflow.get(work.id) ? { work: null, overflow: work } : { work };
  show(scenario, { ...how, scripted: how.scripted || isSame });
}

/** Whether even a change that needs no server would have to wait for it, unseen. */
export const isLocked = () => Boolean(outage()) && changes.busy;

/** @type {Map<Change, AbortController>} */ const withdrawals = new Map();

export function storeWaiting() {
  session.write("waiting", desk.waiting.length ? desk.waiting : null);
}

/** @param {Change} change It has been made or taken back. */
function stopWaiting(change) {
  withdrawals.delete(change);
  desk.waiting = desk.waiting.filter((other) => other !== change);
  storeWaiting();
  if (outage()) emit("waiting");
}

/** Take back the last change that waits for the server. */
export function withdraw() {
  const change = desk.waiting.at(-1);
  if (!change) return;
  withdrawals.get(change)?.abort();
  stopWaiting(change);
  emit("withdrawn", change);
  emit("refused");
}

/** @param {{act: string, options: Dict}} change @param {AbortSignal} withdrawn @param {HTMLElement} [by] */
async function askServer(change, withdrawn, by) {
  const options = { ...state.options, ...change.options, act: change.act, shown: shownSlots(), seen: seenSlots() };
  emit("sending", options);
  const outcome = await Promise.race([
    ask("action", { scenario: JSON.stringify(state.scenario), options }, withdrawn),
    new Promise((resolve) => withdrawn.addEventListener("abort", () => resolve(null))),
  ]);
  by?.removeAttribute("aria-busy");
  if (!outcome) return;
  stopWaiting(change);
  apply(outcome);
  emit("answered", change, outcome);
}

/**
 * Make a change when its turn comes. Until then it is stored.
 * @param {Change} change @param {HTMLElement} [by] The button, which shows that it is at work.
 */
export function queue(change, by) {
  const withdrawal = new AbortController();
  withdrawals.set(change, withdrawal);
  if (!("act" in change && LOOKING.includes(change.act))) desk.waiting.push(change);
  if (changes.busy || "act" in change) storeWaiting();
  by?.setAttribute("aria-busy", "true");
  enqueue(() => {
    if (withdrawal.signal.aborted) return by?.removeAttribute("aria-busy");
    if ("act" in change) return askServer(change, withdrawal.signal, by);
    if ("edit" in change) commit(edited(state.scenario, change.edit), { key: change.key });
    else travel(change.travel);
    return stopWaiting(change);
  });
}

/**
 * A change that could not be shown is refused. Return whether it was taken.
 * @param {Change} change @param {HTMLElement} [by]
 */
export function request(change, by) {
  const refused = "act" in change ? outage() : isLocked();
  if (refused) {
    toast("That was not done, because the server is not answering. Try again when it is back.", true);
    setTimeout(() => emit("refused"), DRAWN); // Dash must know of the typed text before that can be put back
  } else queue(change, by);
  return !refused;
}

/**
 * Change the scenario here. Changes with the same `key` in quick succession are one step.
 * @param {import("../logic/edits.js").Edit} change @param {string} key
 */
export const edit = (change, key) => request({ edit: change, key });

/** @param {Dict} outcome See motifdash/ui/actions/registry.py. */
function apply(outcome) {
  clearProblems();
  if (outcome.error) {
    toast(outcome.error, true);
    emit("refused");
  }
  if (outcome.fresh) emit("opening", outcome);
  if (outcome.scenario) commit(outcome.scenario, outcome);
  if (outcome.borrowed) emit("borrowed");
  for (const [id, props] of Object.entries(outcome.props ?? {})) setProps(id, props);
  if (outcome.options) setOptions(outcome.options);
  if (outcome.notes?.length) toast(outcome.notes.join(" "));
  if (outcome.download) emit("download", outcome.download.name, outcome.download.text);
}

/**
 * Have the server act on the scenario as it will be when this change's turn comes.
 * @param {string} name @param {Dict} [details] @param {HTMLElement} [by] The button, which shows that it is at work.
 */
export const send = (name, details = {}, by = undefined) => request({ act: name, options: details }, by);

/** @param {"undo" | "redo"} way */
function travel(way) {
  const step = desk.history.travel(way, { scenario: state.scenario, home: desk.home });
  if (!step) return;
  clearToasts(); // what they said of the last change is no longer so
  const fresh = step.home !== desk.home;
  desk.home = step.home;
  show(step.scenario, { fresh });
}

/** The open web as it was before its species or links were last edited, if that was the latest step. */
export function beforeEdit() {
  const step = desk.history.past.at(-1);
  /** @param {Scenario} scenario */
  const size = ({ species, links }) => [species.length, links.length];
  const comparable = step?.home === desk.home && step.scenario.links.length && !state.scenario.baseline;
  return comparable && !same(size(step.scenario), size(state.scenario)) ? step.scenario : null;
}

// A link is opened as an ordinary change, so Undo gives back what was open before.
function followLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  if (link.has("s")) {
    act("leave-lessons");
    send("open-link", { token: link.get("s") });
    enqueue(() => emit("linked-view", link.get("view")));
  } else if (link.has("lesson")) send("lesson", { name: link.get("lesson"), step: 0 });
  else return;
  history.replaceState(null, "", location.pathname + location.search);
}

export function openFirstScenario() {
  const { blank, example } = state.setup;
  const stored = [session, local].map((shelf) => ({ scenario: shelf.read("scenario"), work: shelf.read("work") }));
  // Another release's autosave is the only copy of that work, and is about to be written over.
  for (const [i, one] of stored.entries()) {
    if (!one.scenario?.species || one.scenario.version === blank.scenario.version) continue;
    one.work = i && same(one.scenario, stored[0].scenario) ? stored[0].work : recent.keep(one.scenario, null, true);
  }
  const found = stored.find((one) => upgraded(one.scenario, blank));
  desk.home = { work: found?.work ?? null, overflow: session.read("overflow") };
  show(upgraded(found?.scenario, blank) ?? example, { first: true });
  for (const change of upgradedWaiting(session.read("waiting"))) queue(change);
  followLink();
  addEventListener("hashchange", followLink);
}

export function startScenario() {
  for (const kind of ["pointerdown", "keydown"])
    addEventListener(
      kind,
      () => {
        lastPress = Date.now();
      },
      true,
    );
  on("server-act", (name, details, by) => send(name, details, by === document.body ? undefined : by));
  acts.undo = () => (isLocked() && desk.waiting.length ? withdraw() : request({ travel: "undo" }));
  acts.redo = () => request({ travel: "redo" });
  acts["compare-back"] = () => send("baseline", { keep: true, before: beforeEdit() });
  acts["press-deleted"] = () => send("press-instead", { before: beforeEdit() });
  acts.motif = ({ key }) => {
    act("unpaint");
    edit({ motif: key }, "motif");
  };
}
