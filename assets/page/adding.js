// Adding a species, and its name, which may be typed before the server has answered.
import { acts } from "./acts.js";
import { byId } from "./dom.js";
import { desk, queue, request, storeWaiting } from "./scenario.js";
import { emit, on, speciesOf, state } from "./state.js";

/** @type {Dict | null} The options of the addition whose name is being typed. */
let naming = null;
let hasBox = false; // the species exists, and Dash is drawing the box for its name

/** What has been typed of a new species' name, while no box shows it. @returns {string | undefined} */
export function typedName() {
  const additions = desk.waiting.flatMap((change) => ("act" in change && change.act === "add" ? change.options : []));
  return (naming ?? additions.at(-1))?.typed;
}

/** @param {{x?: number, y?: number, unnamed?: boolean}} how The key N leaves the focus on the graph. */
function add({ unnamed, ...place }) {
  finish();
  const options = { ...place, typed: "" };
  if (request({ act: "add", options }) && !unnamed) naming = options;
}

/** @param {Dict} options Of an addition that has been made. */
function rename({ id, typed }) {
  if (typed?.trim()) queue({ act: "change", options: { species: id, field: "name", value: typed } });
}

function finish() {
  if (naming && hasBox) rename(naming);
  if (naming) stopNaming();
  hasBox = false;
}

function stopNaming() {
  naming = null;
  emit("named");
}

/** Keys must not reach the button or the shortcuts meanwhile. @param {KeyboardEvent} event */
function typeAhead(event) {
  if (!naming || event.ctrlKey || event.metaKey) return;
  if (event.key === "Tab") return finish();
  if (event.key === "Escape") naming.typed = "";
  else if (event.key === "Backspace") naming.typed = naming.typed.slice(0, -1);
  else if (event.key.length === 1) naming.typed += event.key;
  else if (event.key !== "Enter") return;
  emit("named");
  storeWaiting();
  if (event.key === "Escape" || event.key === "Enter") finish();
  event.preventDefault();
  event.stopPropagation();
}

/** Put the cursor in the new species' name, once Dash has drawn that. @param {Dict} options */
function handOver(options, tries = 40) {
  if (naming !== options) return;
  const box = byId("species-name");
  if (box.value !== speciesOf(options.id)?.name && tries) return void setTimeout(handOver, 15, options, tries - 1);
  stopNaming();
  box.select();
  box.focus();
  if (options.typed) document.execCommand("insertText", false, options.typed); // so that React hears of it
}

/** @param {{act: string, options: Dict}} change @param {Dict} outcome */
function answered({ act, options }, outcome) {
  if (act !== "add") return;
  if (outcome.error) return forget({ options });
  options.id = state.options.selected;
  if (naming !== options) return rename(options);
  hasBox = true;
  handOver(options);
}

/** @param {{options?: Dict}} change */
function forget({ options }) {
  if (naming === options) naming = null;
  emit("named");
}

export function startAdding() {
  acts.add = add;
  document.addEventListener("keydown", typeAhead, true);
  document.addEventListener("pointerdown", finish, true);
  on("answered", answered);
  on("withdrawn", forget);
}
