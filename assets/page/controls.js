// Binds controls to the scenario (set-…) and to view options (opt-…).
import { bestMatch, spoken } from "../logic/names.js";
import { recast } from "../logic/roles.js";
import { act, acts } from "./acts.js";
import { note, setProps } from "./components.js";
import { byId, DRAWN, onDash, targetOf, toast } from "./dom.js";
import { setOptions } from "./options.js";
import { edit, send } from "./scenario.js";
import { emit, on, same, speciesOf, state } from "./state.js";

/**
 * Settings whose control shows them in another form: how each is shown, and how it is read back.
 * @type {Dict<((value: any) => unknown)[]>}
 */
const FORMS = {
  "set-press-watch": [String, (name) => name ?? ""],
  "set-press-amount": [(share) => Number((100 * share).toPrecision(10)), String],
  "set-press-floor": [(share) => Number((100 * share).toPrecision(10)), String],
  "set-budget-error": [String, Number],
  "set-transect-methods": [
    (methods) => [...methods].sort().reverse().join(),
    (text) => (text ? text.split(",") : null),
  ],
};

let wantsBiomass = false; // the cursor is to go to the selected species' biomass, once that is shown

/** @param {string} id */
const pathOf = (id) => id.split("--")[0].split("-").slice(1);
/** @param {string} id */
const formOf = (id) => FORMS[id.split("--")[0]];
/** @param {string} prefix */
const controls = (prefix) => Object.keys(state.setup.controls).filter((id) => id.startsWith(prefix));
const selected = () => speciesOf(state.options.selected);

/** @param {string} id */
const isBox = (id) => state.setup.boxes.includes(id);

/** @param {string} id @param {unknown} value */
const display = (id, value) => setProps(id, { [state.setup.controls[id][0]]: isBox(id) ? String(value ?? "") : value });

function showSettings() {
  const { scenario } = state;
  for (const id of controls("set-").filter((one) => one !== "set-press-targets")) {
    const value = pathOf(id).reduce((place, key) => place?.[key], /** @type {any} */ (scenario)) ?? "";
    display(id, formOf(id)?.[0](value) ?? value);
  }
  for (const [name, [low, high]] of Object.entries(scenario.ranges))
    setProps(`range-${name}`, { value: low === high ? `${low}` : `${low}–${high}` });
  for (const one of document.querySelectorAll(".motif, .rates .button[id]")) {
    one.setAttribute("aria-pressed", String([`motif-${scenario.motif}`, `rates-${scenario.rates}`].includes(one.id)));
  }
  byId("motif-name").textContent = byId(`motif-${scenario.motif}`).title;
  const equal = scenario.species.every((one) => one.pins.alpha === 1);
  byId("equal-turnover").setAttribute("aria-pressed", equal);
  byId("preset-file").hidden = !scenario.species.some((one) => "ecosim_psi" in one.measured);
  const { classList } = document.body;
  classList.toggle("rosenzweig", Boolean(scenario.rosenzweig));
  classList.toggle("measured", scenario.rates === "measured");
  classList.toggle(
    "has-data",
    scenario.species.some((one) => Object.keys(one.measured).some((fact) => !/cannibalism|import/.test(fact))),
  );
  byId("doubts").hidden = !scenario.doubts.length;
  byId("doubts-text").textContent = `Check how this web was read. ${scenario.doubts.join(" ")}`;
}

/** @param {Dict[]} data All species, as a list offers them. */
function showAmong(data) {
  const { living, level, picked, aside } = state.scenario.among;
  let [choice, name] = ["all", "all"];
  if (level) [choice, name] = [`level:${level}`, `level ${level} up`];
  if (living) [choice, name] = ["living", "the living"];
  if (picked.length && choice === "all") [choice, name] = ["", `${picked.length} picked`];
  byId("among-name").textContent = aside.length ? `${name} but ${aside.length}` : name;
  document.body.classList.toggle("narrowed", choice !== "all" || aside.length > 0);
  setProps("among-choice", { value: choice || null });
  setProps("among-picked", { data, value: picked.map(String) });
  setProps("among-aside", { data, value: aside.map(String) });
}

function showSpecies() {
  const { species, links } = state.scenario;
  const byNumber = species.map((one) => ({ value: String(one.id), label: spoken(one.name) }));
  const byName = species.map((one) => ({ value: one.name, label: spoken(one.name) }));
  for (const id of ["find", "opt-new_predator", "opt-new_prey"]) setProps(id, { data: byNumber });
  // A list drops a value that is not among its choices and reports that as a change, so both are set at once.
  const { watch } = state.scenario.press;
  setProps("set-press-watch", { data: [{ value: "", label: "The most affected species" }, ...byName], value: watch });
  showAmong(byNumber);
  const one = selected();
  document.body.classList.toggle("has-selection", Boolean(one));
  if (!one) return;
  const prey = links.filter(([predator]) => predator === one.id).map((link) => String(link[1]));
  setProps("species-name", { value: one.name });
  setProps("species-prey", { data: byNumber.filter((other) => other.value !== String(one.id)), value: prey });
}

/** @param {string[]} names */
function showOptions(names) {
  for (const name of names) {
    const control = state.setup.controls[`opt-${name}`];
    if (control) display(`opt-${name}`, state.options[name] ?? control[1]);
  }
  for (const id of controls("dialog-")) setProps(id, { opened: id === `dialog-${state.options.dialog}` });
  document.body.classList.toggle("learning", Boolean(state.options.lessons));
  document.body.dataset.tab = state.options.tab;
  document.body.classList.toggle("tabling", state.options.dialog === "table");
  if (names.includes("dialog") && state.options.dialog === "table") byId("table").scrollIntoView({ block: "nearest" });
  byId("tool-table").setAttribute("aria-pressed", state.options.dialog === "table");
  if (!names.includes("selected") || !state.scenario.version) return;
  showSpecies();
  document.querySelector(".sidebar")?.scrollTo({ top: 0 });
}

/** @param {string} id @param {any} value */
function readBack(id, value) {
  if (formOf(id)) return formOf(id)[1](value);
  return value === "" ? null : value;
}

/** @param {string} id @param {any} value */
function setting(id, value) {
  const path = pathOf(id);
  // A slider cannot leave its bounds, so it need not wait for the server's check.
  if (path[0] === "ranges") edit({ ranges: { [path[1]]: value } }, id);
  else if (path[0] === "press") send("press", { field: path[1], value: readBack(id, value) });
  else if (id === "set-norm") send("norm", { norm: value });
  else if (id === "set-title") send("set", { values: { title: value } });
  else if (isBox(id)) send("type", { path: path.join("."), text: value });
  else send("set", { values: { [path.join(".")]: readBack(id, value) } });
}

/**
 * The transect as typed or dragged. A parameter that stays at its current value is left out.
 * @param {Dict<number[]>} path
 */
function setPath(path) {
  const { path: shown, inside } = state.paints.map;
  const moved = Object.entries(path).filter(
    ([name, ends]) => ends[0] !== ends[1] || !same(ends, shown[name]) || name in (state.scenario.transect.path ?? {}),
  );
  send("path", { path: Object.fromEntries(moved), start: inside ? "inside" : "current" });
}

/** @param {Dict} layout What Plotly reports when the line on the map is dragged. */
function dragged(layout) {
  const { path, bounds } = state.paints.map ?? {};
  if (!path || !Object.keys(layout ?? {}).some((key) => key.startsWith("shapes[0]"))) return;
  const entries = ["x", "y"].map((axis) => {
    const name = state.options[`map_${axis}`];
    /** @param {number} value */
    const within = (value) => Math.min(Math.max(Number(value.toFixed(3)), bounds[name][0]), bounds[name][1]);
    return [name, [0, 1].map((end) => within(layout[`shapes[0].${axis}${end}`] ?? path[name][end]))];
  });
  setPath(Object.fromEntries(entries));
}

/** @param {number} id */
function find(id) {
  act("find", { id });
  dash_clientside.set_props("find", { value: null, searchValue: "" });
  note("find", "value", null);
  byId("canvas").focus({ preventScroll: true });
}

/** @param {string} id One of the four boxes of the transect. @param {string} text */
function typedPath(id, text) {
  const { axis, end } = id.match(/^path-(?<axis>[xy])(?<end>[01])$/)?.groups ?? {};
  if (!state.paints.map?.path) return;
  const path = structuredClone(state.paints.map.path);
  path[state.options[`map_${axis}`]][end] = text;
  setPath(path);
}

/** @param {string} id @param {any} value */
function changed(id, value) {
  if (id.startsWith("set-")) setting(id, value);
  else if (id.startsWith("range-")) send("type", { path: id.replace("range-", "ranges."), text: value });
  else if (id.startsWith("among-")) send("among", { [id.replace("among-", "")]: value });
  else if (id === "opt-variables") setOptions(recast(state.options, "species", value));
  else if (id === "opt-drivers") setOptions(recast(state.options, "driver", value));
  else if (id.startsWith("opt-")) setOptions({ [id.replace("opt-", "")]: value });
  else if (!value && id === `dialog-${state.options.dialog}`) setOptions({ dialog: null });
  else if (id.startsWith("path-")) typedPath(id, value);
  else if (id === "species-name" && selected())
    send("change", { species: state.options.selected, field: "name", value });
  else if (id === "species-prey" && selected()) send("diet", { id: state.options.selected, prey: value });
  else if (id === "find" && value !== null) find(Number(value));
  else if (id === "kick-time") emit("time", value / 100);
}

/** A box was left, or Enter was pressed in it. This comes before whatever was clicked. @param {Event} event */
function typed(event) {
  const { id, value, dataset } = /** @type {HTMLInputElement} */ (targetOf(event));
  if (dataset.fact) send("change", { species: dataset.species, field: dataset.fact, value });
  else if (isBox(id) && note(id, "value", value)) changed(id, value);
}

/** @param {KeyboardEvent} event */
function entered(event) {
  const field = /** @type {HTMLInputElement} */ (targetOf(event));
  if (event.key !== "Enter") return;
  if (field.id.startsWith("opt-sample")) {
    typed(event);
    act("sample");
  }
  // Enter on a highlighted option is the list's own business.
  if (field.id !== "find" || !field.value || document.querySelector("[data-combobox-selected]")) return;
  const found =
    state.scenario.species[
      bestMatch(
        state.scenario.species.map((one) => one.name),
        field.value,
      )
    ];
  if (found) find(found.id);
  else toast(`No species is called “${field.value}”.`);
}

function showAll() {
  showSpecies();
  showSettings();
}

export function startControls() {
  // Our own updates come back through here too; `note` tells them from the user's.
  onDash("control", (id, prop, value) => id in state.setup.controls && note(id, prop, value) && changed(id, value));
  onDash("drag", (_id, _prop, layout) => dragged(layout));
  document.addEventListener("keydown", entered, true);
  document.addEventListener("change", typed, true);
  acts.cast = ({ name, role }) => {
    const others = state.options[role === "species" ? "variables" : "drivers"] ?? [];
    setOptions(recast(state.options, role, [...others, name]));
  };
  acts["edit-biomass"] = ({ species }) => {
    if (state.options.dialog === "table") setOptions({ dialog: null });
    wantsBiomass = state.options.selected !== species;
    act("find", { id: species });
    if (!wantsBiomass) byId("fact-biomass")?.select();
  };
  on("paint", (slot) => {
    if (slot !== "species" || !wantsBiomass) return;
    wantsBiomass = false;
    setTimeout(() => byId("fact-biomass")?.select(), DRAWN);
  });
  acts["press-selected"] = () => send("press-species", { name: selected()?.name });
  on("options", showOptions);
  on("scenario", (/** @type {How} */ how) => {
    if (how.fresh)
      setOptions({
        selected: null,
        selected_link: null,
        point: null,
        map_x: null,
        map_y: null,
        before_pinning: null,
        plan_rows: null,
        plan_shown: null,
        dense: null,
        group: null,
        around: null,
        sweep_to: null,
        counted: null,
        survey_every: null,
      });
    if (!how.first) setOptions({ mode: null });
    showAll();
  });
  on("refused", () => {
    showAll();
    for (const [name, ends] of Object.entries(state.paints.map?.path ?? {})) {
      for (const end of [0, 1]) display(`path-${name === state.options.map_x ? "x" : "y"}${end}`, ends[end]);
    }
  });
}
