// The tables: the two that edit the web, and those in the Ensemble and Data tabs.
import { plainNumber } from "../logic/tables.js";
import { act, acts } from "./acts.js";
import { reassert, setProps } from "./components.js";
import { onDash } from "./dom.js";
import { setOptions } from "./options.js";
import { send } from "./scenario.js";
import { on, same, state } from "./state.js";

/** @param {string} name */
const idOf = (name) => state.scenario.species.find((one) => one.name === name)?.id ?? null;

function fillLinks() {
  if (state.options.dialog !== "table") return;
  const { species, links, budget } = state.scenario;
  const name = Object.fromEntries(species.map((one) => [one.id, one.name]));
  const guessed = new Set(budget.guessed_links.map(String));
  const rowData = links.map(([a, b, weight]) => ({
    id: `${a}-${b}`,
    link: [a, b],
    predator: name[a],
    prey: name[b],
    weight,
    guessed: guessed.has(`${a},${b}`),
    remove: "✕",
  }));
  setProps("links-grid", { rowData });
}

/** @type {Dict<(event: Dict) => unknown>} */
const HANDLERS = {
  "species-grid.cellValueChanged": ({ data, colId, value }) =>
    send("change", { species: data.id, field: colId, value }),
  "links-grid.cellValueChanged": ({ data }) =>
    send("link", { predator: idOf(data.predator), prey: idOf(data.prey), weight: data.weight, instead_of: data.link }),
  "species-grid.cellClicked": ({ colId, rowId }) => colId === "remove" && send("remove", { species: [rowId] }),
  "links-grid.cellClicked": ({ colId, rowId }) => colId === "remove" && send("remove", { links: [rowId.split("-")] }),
  "leaders-grid.selectedRows": ({ members }) => act("light", { members }),
  "ranking-grid.selectedRows": ({ id }) => act("find", { id: Number(id) }),
  "webs-grid.cellClicked": ({ rowId }) => send("open-member", { name: rowId }),
  "matches-grid.cellValueChanged": ({ data }) =>
    setOptions({ matches: { ...state.options.matches, [data.variable]: data.species ?? "" } }),
  "allowed-grid.cellValueChanged": ({ data, colId, value }) => {
    const pair = [data.on, data.names[colId.slice(1)]];
    const others = (state.options.blocked ?? []).filter((/** @type {string[]} */ blocked) => !same(blocked, pair));
    setOptions({ blocked: value ? others : [...others, pair] });
  },
};

export function startGrids() {
  Object.assign(window, { dashAgGridFunctions: { plainNumber } });
  onDash("grid", (id, prop, value) => [value ?? []].flat().map((event) => HANDLERS[`${id}.${prop}`]?.(event)));
  acts["add-link"] = () => send("link", { predator: state.options.new_predator, prey: state.options.new_prey });
  on("scenario", fillLinks);
  on("options", (changed) => changed.includes("dialog") && fillLinks());
  on("refused", () => {
    for (const grid of ["species-grid", "links-grid"]) reassert(grid, "rowData");
    reassert("species-facts", "children");
  });
}
