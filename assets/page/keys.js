// The keyboard: on the graph, and anywhere on the page.
import { act } from "./acts.js";
import { isTyping } from "./components.js";
import { byId, targetOf } from "./dom.js";
import { linking, move, pick, select, setLinking } from "./editor.js";
import { scene } from "./graph.js";
import { setOptions } from "./options.js";
import { same, speciesOf, state } from "./state.js";

/** @type {Dict<number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
let anchor = -1; // the species whose links E steps through

/** @param {number[]} direction */
function step([dx, dy]) {
  const from = speciesOf(state.options.selected);
  /** @param {Point} one */
  const cost = (one) => {
    if (!from) return 0;
    const along = (one.x - from.x) * dx + (one.y - from.y) * dy;
    const across = (one.x - from.x) * dy + (one.y - from.y) * dx;
    return along > 0 ? along + 2 * Math.abs(across) : Infinity;
  };
  const [next] = state.scenario.species.filter((one) => cost(one) < Infinity).sort((a, b) => cost(a) - cost(b));
  if (!next) return;
  act("find", { id: next.id });
  if (!linking.on) byId("graph-hint").textContent = next.name;
}

function nextLink() {
  anchor = state.options.selected ?? anchor;
  const own = state.scenario.links.map((link) => link.slice(0, 2)).filter((link) => link.includes(anchor));
  if (own.length)
    select(null, own[(own.findIndex((link) => same(link, state.options.selected_link)) + 1) % own.length]);
}

/** @param {KeyboardEvent} event */
function onGraph(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || scene()) return;
  const one = speciesOf(state.options.selected);
  const arrow = ARROWS[event.key];
  const rename = () => one && byId("species-name").select();
  const enter = () => {
    if (!linking.on || !one) return rename();
    const ends = linking.prey !== null;
    pick(one.id);
    if (ends) setLinking(false);
  };
  /** @type {Dict<() => unknown>} */
  const keys = {
    n: () => act("add", { unnamed: true }),
    l: () => setLinking(true, one?.id ?? null),
    e: nextLink,
    r: () => act("reverse-selected"),
    delete: () => act("delete"),
    backspace: () => act("delete"),
    f2: rename,
    enter,
  };
  if (arrow && event.shiftKey && one) move({ id: one.id, by: { x: 20 * arrow[0], y: 20 * arrow[1] } });
  else if (arrow) step(arrow);
  else if (keys[event.key.toLowerCase()]) keys[event.key.toLowerCase()]();
  else return;
  event.preventDefault();
}

/** @param {KeyboardEvent} event */
function anywhere(event) {
  const key = event.key?.toLowerCase();
  const target = targetOf(event);
  if (key === "enter" && target.matches('.ag-cell[col-id="remove"]')) target.click();
  const travels = (event.ctrlKey || event.metaKey) && (key === "z" || key === "y");
  // The browser's own undo would put back a box's old text, and leave the new value in the scenario.
  const isEntered = travels && !isTyping() && !target.closest(".ag-root");
  if (target.closest(".mantine-Modal-root")) return;
  if (target.closest("input:not([type=checkbox]), textarea") && !isEntered) return;
  if (key === "escape") {
    if (state.options.dialog === "table" && !target.closest(".ag-root")) setOptions({ dialog: null });
    setLinking(false);
    select();
    act("unpaint");
  } else if (travels) {
    event.preventDefault();
    act(key === "y" || event.shiftKey ? "redo" : "undo");
  }
}

export function startKeys() {
  byId("canvas").addEventListener("keydown", onGraph);
  document.addEventListener("keydown", anywhere);
}
