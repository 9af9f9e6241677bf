// Sets the properties of Dash components, and mounts tabs, plots and grids only when they are first displayed.
//
// Every change to a component costs time for each mounted one. And a plot or grid cannot size itself while hidden.
import { keepSelected, watchCursor } from "./cursor.js";
import { byId, DRAWN, targetOf } from "./dom.js";
import { emit, state } from "./state.js";

/** @type {Dict<Dict<string>>} By id, each property's last value as JSON. */ const known = {};
/** @type {Dict<string>} By id, the lazy part that holds that component. */ const owner = {};
/** @type {Dict<{mounted: boolean, isTab: boolean, watched?: boolean, waiting?: Dict | null}>} */ const parts = {};

/** @type {Element | null} A box with text that has not been entered yet. */ let typingIn = null;
/** @type {Dict<Dict>} Answers that would replace that box, which wait until it is done with. */ const held = {};

export const isTyping = () => typingIn !== null;

/** By then Tab has reached the next box or cell, which may hold the answers back again. */
function release() {
  typingIn = null;
  setTimeout(() => {
    for (const id of Object.keys(held)) setProps(id, {});
  }, DRAWN);
}

/** New rows would empty a grid's open cell, even before its first key. @param {string} id @param {Dict} props */
function wouldDisturb(id, props) {
  if ("rowData" in props) return Boolean(byId(id)?.querySelector(".ag-cell-inline-editing"));
  return Boolean(typingIn && "children" in props && byId(id)?.contains(typingIn));
}

/**
 * Record a property's value, and say whether it is new.
 * @param {string} id @param {string} prop @param {unknown} value
 */
export function note(id, prop, value) {
  const text = JSON.stringify(value ?? null);
  known[id] ??= {};
  const isNew = known[id][prop] !== text;
  known[id][prop] = text;
  return isNew;
}

/** @param {string} id @param {string} prop */
export const recall = (id, prop) => JSON.parse(known[id]?.[prop] ?? "null");

/**
 * Set a property again, where the user has changed what it shows and the change was refused.
 * @param {string} id @param {string} prop
 */
export function reassert(id, prop) {
  const value = recall(id, prop);
  delete known[id]?.[prop];
  if (value !== null) setProps(id, { [prop]: value });
}

/** @param {string} id @param {Dict} props */
export function setProps(id, props) {
  const wanted = { ...held[id], ...props };
  delete held[id];
  if (wouldDisturb(id, wanted)) {
    held[id] = wanted;
    return;
  }
  const changed = Object.fromEntries(Object.entries(wanted).filter(([prop, value]) => note(id, prop, value)));
  const part = parts[owner[id]];
  if (!Object.keys(changed).length) return;
  keepSelected(id);
  if (id in parts) {
    if (part.mounted) part.waiting = { ...part.waiting, ...changed };
    show(id);
  } else if (!part || part.mounted) dash_clientside.set_props(id, changed);
}

/** @param {any} node @param {(props: Dict) => unknown} visit */
function walk(node, visit) {
  if (Array.isArray(node)) for (const child of node) walk(child, visit);
  else if (node?.props) {
    visit(node.props);
    walk(node.props.children, visit);
  }
}

/** @param {string} id */
function show(id) {
  const part = parts[id];
  if (!byId(`${id}-frame`)?.offsetWidth) return;
  if (part.waiting) dash_clientside.set_props(id, part.waiting);
  part.waiting = null;
  if (part.mounted || !(part.isTab || known[id])) return;
  part.mounted = true;
  const component = structuredClone(state.setup.lazy[id]);
  walk(component, (props) => {
    for (const prop of Object.keys(known[props.id] ?? {})) props[prop] = recall(props.id, prop);
  });
  dash_clientside.set_props(`${id}-frame`, { children: component });
  setTimeout(watchFrames);
}

function watchFrames() {
  for (const [id, part] of Object.entries(parts)) {
    if (part.watched || parts[owner[`${id}-frame`]]?.mounted === false) continue;
    if (!byId(`${id}-frame`)) return void setTimeout(watchFrames, 20);
    part.watched = true;
    new ResizeObserver(() => requestAnimationFrame(() => show(id))).observe(byId(`${id}-frame`));
  }
  emit("mounted");
}

export function startComponents() {
  for (const [id, component] of Object.entries(state.setup.lazy)) {
    parts[id] = { mounted: false, isTab: Boolean(component.props.children) };
    walk(component, (props) => props.id && Object.assign(owner, { [props.id]: id }));
  }
  for (const [id, [prop, value]] of Object.entries(state.setup.controls))
    note(id, prop, id.startsWith("dialog-") ? false : value);
  document.addEventListener("input", (event) => {
    typingIn = targetOf(event);
  });
  for (const kind of ["change", "focusout", "focusin"]) document.addEventListener(kind, release);
  watchCursor();
  watchFrames();
}
