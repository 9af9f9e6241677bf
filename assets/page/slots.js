// Asks for each slot's view when its inputs change, dims what is stale, and follows running jobs.
import { Newest } from "../logic/requests.js";
import { acts } from "./acts.js";
import { setProps } from "./components.js";
import { toast } from "./dom.js";
import { setOptions } from "./options.js";
import { ask, fetchJson, noteOutage } from "./server.js";
import { emit, on, state } from "./state.js";

const PATIENCE = 500; // ms that a change waits for the previous answer before asking anyway

/** @typedef {{name: string, options: string[], when: Dict[], extras: string[], delay: number, newest: Newest} & Dict} Slot */

/** @type {Slot[]} */ let slots = [];
/** @type {Dict<string>} The scenario as text, by the extras that it holds. */ let texts = {};
let started = ""; // changes when the server restarts

/** @param {unknown} value @param {unknown} wanted */
const fits = (value, wanted) => (wanted === "*" ? value !== null && value !== undefined : value === wanted);
/** @param {Slot} slot */
const isShown = (slot) =>
  !slot.when.length ||
  slot.when.some((all) => Object.entries(all).every(([name, wanted]) => fits(state.options[name], wanted)));
/** @param {Slot} slot */
const optionsOf = (slot) => Object.fromEntries(slot.options.map((name) => [name, state.options[name] ?? null]));
/** @param {Slot} slot */
const keyOf = (slot) => JSON.stringify(optionsOf(slot)) + textOf(slot);

/**
 * The scenario without its layout and whatever else this slot's result cannot depend on.
 * @param {Slot} slot
 */
function textOf({ uses_scenario, extras }) {
  if (!uses_scenario) return "{}";
  if (!(`${extras}` in texts)) {
    const left = ["title", "note", "notes", "doubts", "baseline", "press"].filter((name) => !extras.includes(name));
    const kept = Object.fromEntries(Object.entries(state.scenario).filter(([name]) => !left.includes(name)));
    texts[`${extras}`] = JSON.stringify({ ...kept, species: state.scenario.species.map(({ x, y, ...rest }) => rest) });
  }
  return texts[`${extras}`];
}

export const shownSlots = () => slots.filter(isShown).map((slot) => slot.name);
/** @type {Set<string>} The slots that have shown something of the open web. */ const seen = new Set();
export const seenSlots = () => [...seen];
/** @param {string} name @returns {Dict} */
export const shownPaint = (name) => (shownSlots().includes(name) && state.paints[name]) || {};
/** That of the open view, if it has a layer of its own or lets species be picked. @returns {Dict} */
export const ownPaint = () =>
  shownSlots()
    .map(shownPaint)
    .find((paint) => paint.layer || paint.picking) ?? {};
/** @param {string} name */
export const isFresh = (name) => slots.some((slot) => slot.name === name && slot.answered === keyOf(slot));

function mark() {
  const stale = slots.filter((slot) => isShown(slot) && slot.answered !== keyOf(slot));
  for (const slot of slots) {
    if (stale.includes(slot) === slot.dimmed) continue;
    slot.dimmed = stale.includes(slot);
    for (const card of slot.cards)
      document.documentElement.style.setProperty(`--fresh-${card}`, slot.dimmed ? "0.4" : "1");
  }
  document.body.dataset.stale = stale.map((slot) => slot.name).join(" ");
  document.body.dataset.running = slots
    .filter((slot) => isShown(slot) && slot.job)
    .map((slot) => slot.name)
    .join(" ");
}

/** @param {Slot} slot @param {string} [wish] */
async function request(slot, wish = "auto") {
  clearTimeout(slot.timer);
  Object.assign(slot, { asked: keyOf(slot), askedAt: Date.now(), waiting: true, timer: null });
  const view = await ask(slot.name, { scenario: textOf(slot), options: optionsOf(slot), wish }, slot.newest.next());
  const isCurrent = slot.asked === keyOf(slot);
  Object.assign(slot, { waiting: false, job: view.job, answeredAt: Date.now(), answered: null });
  if (view.error) return toast(view.error, true);
  if (!isCurrent && !slot.delay && isShown(slot)) request(slot);
  for (const [card, figure] of Object.entries(view.figures)) emit("figure", card, figure);
  for (const card of slot.cards) state.tables[card] = view.tables.includes(card);
  for (const [id, props] of Object.entries(view.props)) setProps(id, props);
  if (isCurrent) {
    setOptions(view.options, true);
    slot.asked = slot.answered = keyOf(slot);
  }
  state.paints[slot.name] = view.paint;
  emit("paint", slot.name);
  if (isCurrent && Object.keys(view.options).length) refresh();
  mark();
}

/** A slot with no delay follows a drag as fast as the server answers; the others wait for a pause. */
function refresh(atOnce = false) {
  for (const slot of slots) {
    const key = keyOf(slot);
    if (!isShown(slot) || key === slot.asked) {
      clearTimeout(slot.timer);
      slot.timer = null;
    } else if (!slot.timer || (slot.delay && key !== slot.planned)) {
      clearTimeout(slot.timer);
      slot.planned = key;
      const wait = Math.max(atOnce ? 0 : slot.delay, slot.waiting ? PATIENCE - (Date.now() - slot.askedAt) : 0);
      if (wait > 0) slot.timer = setTimeout(() => request(slot), wait);
      else request(slot);
    }
  }
  mark();
}

/** Asking about a job also tells the server that it is still wanted, in whichever tab it is shown. */
async function poll() {
  const running = slots.filter((slot) => slot.job);
  if (!running.length) return noteOutage("poll", null);
  const jobs = new URLSearchParams(running.map((slot) => ["job", slot.job.id]));
  const progress = await fetchJson(`_progress?${jobs}`, { signal: AbortSignal.timeout(20_000) }).catch(() => null);
  noteOutage("poll", progress?.jobs ? null : "down");
  if (!progress?.jobs) return;
  const restarted = started && started !== progress.started;
  started = progress.started;
  for (const slot of running) follow(slot, progress.jobs[slot.job?.id], Boolean(restarted));
}

/** @param {Slot} slot @param {string | null | undefined} revision Of its job. @param {boolean} restarted */
function follow(slot, revision, restarted) {
  if (revision === undefined || slot.waiting || slot.timer) return;
  const isRunning = revision?.startsWith("running");
  if (!isShown(slot)) {
    if (!isRunning) Object.assign(slot, { job: null, asked: null });
    return;
  }
  // Partial results are redrawn at a pace that leaves the server and the browser time for other things.
  const redraw = isRunning ? Math.max(1000, 3 * (slot.answeredAt - slot.askedAt)) : 0;
  const pause = revision === slot.job.revision && !restarted ? Math.max(5000, redraw) : redraw; // for the time left
  if (Date.now() - slot.answeredAt >= pause) request(slot);
}

/** @param {How} how */
function scenarioChanged(how) {
  texts = {};
  if (how.fresh) {
    // Nothing that was said of the last web may be shown on this one.
    for (const slot of slots.filter((one) => one.uses_scenario)) {
      slot.newest.next();
      Object.assign(slot, { asked: null, answered: null, waiting: false, job: null });
      delete state.paints[slot.name];
    }
  }
  refresh(how.fresh || how.first);
}

export function startSlots() {
  slots = state.setup.slots.map((/** @type {Slot} */ slot) => ({ ...slot, newest: new Newest() }));
  const loop = () => poll().finally(() => setTimeout(loop, 350));
  loop();
  on("paint", (name) => shownSlots().includes(name) && seen.add(name));
  on("scenario", (how) => how.fresh && seen.clear());
  acts.wish = ({ slot: name, wish }) => slots.filter((slot) => slot.name === name).map((slot) => request(slot, wish));
  on("scenario", scenarioChanged);
  on("options", (/** @type {string[]} */ changed, guessed) => {
    if (!guessed && state.scenario.version)
      refresh(changed.some((name) => slots.some((slot) => slot.when.some((all) => name in all))));
  });
}
