// The rows of a plan. A press of one lasting change has the three plain controls above them instead.
import { setProps } from "./components.js";
import { button, byId, element, targetOf } from "./dom.js";
import { send } from "./scenario.js";
import { on, state } from "./state.js";

/** @typedef {{kind: string, targets: string[], amount: number, start: number, until: number | null, plan: string}} Change */

/** @type {Dict<{name: string, size: string, targets: {value: string, label: string}[]}>} By kind of change. */
let offers = {};
let timeUnit = "";

/** @param {string} label @param {HTMLElement} control */
const labelled = (label, control) => element("label", {}, element("span", {}, label), control);

/** @param {number} row @param {string} field @param {HTMLElement} control */
function bound(row, field, control) {
  Object.assign(control.dataset, { row, field });
  control.id = `plan-${field}-${row}`;
  return control;
}

/** @param {{value: string, label: string}[]} choices @param {string} value */
const menu = (choices, value) =>
  element(
    "select",
    {},
    ...choices.map((one) => element("option", { value: one.value, selected: one.value === value }, one.label)),
  );

/** Several targets, as the plain controls can give, stay together until one is chosen. @param {Change} change */
function targetMenu({ kind, targets }) {
  const choices = offers[kind]?.targets ?? [];
  const listed = targets.length === 1 && choices.some((/** @type {Dict} */ one) => one.value === targets[0]);
  const own = { value: "", label: targets.join(", ") || "Choose…" };
  return menu(listed ? choices : [own, ...choices], listed ? targets[0] : "");
}

/** @param {Change} change @param {number} row Among all plans. @param {number} number In its own. */
function rowOf(change, row, number) {
  /** @param {string} field @param {unknown} value @param {string} [placeholder] */
  const box = (field, value, placeholder = "") =>
    bound(row, field, element("input", { type: "text", value: String(value ?? ""), placeholder }));
  const kinds = Object.entries(offers).map(([value, { name }]) => ({ value, label: name }));
  const size = box("amount", Number((100 * change.amount).toPrecision(10)));
  size.toggleAttribute("disabled", change.kind === "gone");
  const remove = button("✕", "sign", "remove-change", { row });
  Object.assign(remove, { title: `Remove change ${row + 1}`, ariaLabel: `Remove change ${row + 1}` });
  return element(
    "div",
    { className: "change" },
    labelled(`Change ${number}`, bound(row, "kind", menu(kinds, change.kind))),
    labelled("Of", bound(row, "targets", targetMenu(change))),
    labelled(offers[change.kind]?.size ?? "%", size),
    labelled("From", box("start", change.start)),
    labelled("Until", box("until", change.until, "∞")),
    remove,
  );
}

/** A plan's name and its rows. The scenario stores each row with that name. @param {string} name @param {Change[]} all */
function planOf(name, all) {
  const rows = all.flatMap((change, row) => (change.plan === name ? [row] : []));
  const title = bound(rows[0], "name", element("input", { type: "text", value: name }));
  const heading = element(
    "header",
    {},
    labelled("Plan", title),
    button("Add a change", "link", "add-change", { plan: name }),
    rows.length < all.length ? button("Remove this plan", "link", "remove-plan", { plan: name }) : "",
  );
  const lines = rows.map((row, place) => rowOf(all[row], row, place + 1));
  return element("div", { className: "plan" }, name ? heading : "", ...lines);
}

function show(again = false) {
  const { press } = state.scenario;
  const table = byId("plan-rows");
  if (!press) return;
  const data = offers[press.kind]?.targets ?? [];
  const missing = press.targets.filter(
    (/** @type {string} */ name) => !data.some((/** @type {Dict} */ one) => one.value === name),
  );
  // A list drops a value that is not among its choices and reports that as a change, so both are set at once.
  setProps("set-press-targets", {
    data: [...data, ...missing.map((/** @type {string} */ value) => ({ value, label: value }))],
    value: press.targets,
  });
  if (!table) return;
  const inRows = Boolean(state.options.plan_rows || press.more.length || press.start || press.until || press.plan);
  table.hidden = !inRows;
  byId("press-first").hidden = inRows;
  const begun = inRows || press.targets.length > 0; // until then the view stays plain
  byId("plan-timing").hidden = inRows || !begun;
  for (const id of ["plan-sweep", "plan-compare", "plan-open"]) byId(id).hidden = !begun;
  byId("plan-add").hidden = !begun || Boolean(press.plan); // a plan with a name has its own
  const swept = press.more.length ? "its first change" : "this";
  byId("plan-sweep").textContent = `How far can ${swept} go${press.until ? " for good" : ""}?`;
  const changes = [press, ...press.more];
  const shows = JSON.stringify([inRows, { ...press, watch: "" }, offers, timeUnit]);
  if (table.dataset.shows === shows && !again) return;
  table.dataset.shows = shows;
  const plans = [...new Set(changes.map((change) => change.plan))].map((name) => planOf(name, changes));
  const hint = element(
    "p",
    { className: "hint" },
    `Times count from now (${timeUnit}). With no Until, a change lasts. A negative size is less.`,
  );
  redraw(table, inRows ? [...plans, hint] : []);
}

/** The box that the cursor is in keeps it, and what has been typed there. @param {HTMLElement} table @param {Node[]} rows */
function redraw(table, rows) {
  const before = /** @type {HTMLInputElement} */ (document.activeElement);
  const inside = table.contains(before) && before.id;
  const unsent = inside && before.dataset.unsent ? before.value : null;
  const [from, to] = [before.selectionStart, before.selectionEnd];
  if (inside) delete before.dataset.field; // so that its removal sends nothing
  table.replaceChildren(...rows);
  const after = inside ? byId(inside) : null;
  after?.focus();
  if (after?.type !== "text") return;
  if (unsent !== null) {
    after.select();
    document.execCommand("insertText", false, unsent); // as if typed, so that leaving the box sends it
  }
  after.setSelectionRange(from, to);
}

/** @param {Event} event */
function changed(event) {
  const { dataset, value } = /** @type {HTMLInputElement} */ (targetOf(event));
  if (!dataset.field) return;
  delete dataset.unsent;
  const { press } = state.scenario;
  if (dataset.field === "name")
    send("rename-plan", { plan: [press, ...press.more][Number(dataset.row)].plan, name: value });
  else send("press", { row: dataset.row, field: dataset.field, value: dataset.field === "targets" ? [value] : value });
}

export function startPlan() {
  document.addEventListener("change", changed);
  document.addEventListener("input", (event) => {
    if (targetOf(event).dataset.field) targetOf(event).dataset.unsent = "yes";
  });
  on("paint", (slot) => {
    if (slot !== "press" || !state.paints.press?.offers) return;
    offers = state.paints.press.offers;
    timeUnit = state.paints.press.time_unit;
    show();
  });
  on("scenario", () => show());
  on("mounted", () => setTimeout(show));
  on("refused", () => show(true));
  on("options", (names) => names.includes("plan_rows") && show());
}
