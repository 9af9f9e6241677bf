// Selecting and editing on the graph with the mouse.
import { act, acts } from "./acts.js";
import { typedName } from "./adding.js";
import { byId } from "./dom.js";
import { graph, inScenario, scene } from "./graph.js";
import { setOptions } from "./options.js";
import { edit, send } from "./scenario.js";
import { ownPaint } from "./slots.js";
import { anyOf, emit, on, speciesOf, state } from "./state.js";

const NAMED_IN_TIP = 3; // prey, and as many predators, which fit a line

/** A link in the making, with its first end once that is chosen. */
export const linking = { on: false, /** @type {number | null} */ prey: null };

/** @param {number | null} [selected] @param {number[] | null} [selected_link] */
export const select = (selected = null, selected_link = null) => setOptions({ selected, selected_link });

function status() {
  const link = state.options.selected_link;
  const hasLink = link && state.scenario.links.some(([a, b]) => a === link[0] && b === link[1]);
  const prey = speciesOf(linking.prey);
  if (!prey) linking.prey = null;
  let hint = hasLink ? `${speciesOf(link[0])?.name} eats ${speciesOf(link[1])?.name}` : "";
  if (linking.on)
    hint = prey ? `Who eats ${prey.name}? Click the predator.` : "Click a prey, then its predator. Esc to stop.";
  if (!state.scenario.species.length) hint = "Press + Species, or double-click here, to begin.";
  if (typedName()) hint = `New species: ${typedName()}`;
  byId("graph-hint").textContent = scene() ? "" : hint;
  byId("tool-link").setAttribute("aria-pressed", linking.on);
  byId("tool-reverse").disabled = !hasLink;
  byId("tool-delete").disabled = !hasLink && !speciesOf(state.options.selected);
}

/** @param {boolean} on @param {number | null} [prey] */
export function setLinking(on, prey = null) {
  Object.assign(linking, { on, prey });
  if (graph.cy) bringOutSelected(); // every species may be the link's other end, so none fades
  status();
}

/** @param {number} id */
export function pick(id) {
  const { picking } = ownPaint();
  if (picking && !linking.on) {
    /** @type {string[]} */ const ids = state.options[picking.option] ?? picking.ids;
    const others = ids.filter((one) => one !== String(id));
    return setOptions({ [picking.option]: others.length < ids.length ? others : [...ids, String(id)] });
  }
  if (!linking.on || linking.prey === null) {
    if (linking.on) setLinking(true, id);
    return select(id);
  }
  if (id !== linking.prey) send("link", { predator: id, prey: linking.prey });
  setLinking(true);
  select();
}

/** The first free place on a ring, where no three are in line and so no link hides behind a species. */
function freePlace() {
  const { x1: left, y1, w: width, h } = graph.cy.extent();
  const [x1, w] = [left / graph.stretch, width / graph.stretch];
  const turns = [0, 3, 6, 9, 1.5, 4.5, 7.5, 10.5, 0.75, 3.75, 6.75, 9.75, 2.25, 5.25, 8.25, 11.25].map(
    (hour) => (hour * Math.PI) / 6,
  );
  const places = [0.33, 0.16].flatMap((reach) =>
    turns.map((turn) => ({
      x: Math.round(x1 + w * (0.5 - reach * Math.sin(turn))),
      y: Math.round(y1 + h * (0.5 + reach * Math.cos(turn))),
    })),
  );
  /** @param {Point} place */
  const room = (place) =>
    Math.min(0.12 * w, ...state.scenario.species.map((one) => Math.hypot(one.x - place.x, one.y - place.y)));
  return places.reduce((best, place) => (room(place) > room(best) ? place : best));
}

/** @param {{id: number, to?: Point, by?: Point}} how */
export const move = (how) => edit({ move: how }, `move ${how.id}`);

/** @param {{id: number}} species Select it, and bring it into view. */
function find({ id }) {
  select(id);
  const node = graph.cy.$id(`s${id}`);
  const { x1, x2, y1, y2 } = graph.cy.extent();
  const { x, y } = node.position() ?? { x: 0, y: 0 };
  if (x < x1 || x > x2 || y < y1 || y > y2) graph.cy.center(node);
}

function remove() {
  const { selected, selected_link } = state.options;
  if (selected_link) send("remove", { links: [selected_link] });
  else if (speciesOf(selected)) send("remove", { species: [selected] });
  select();
}

/** @param {Cy} node Show its prey and predators. @param {boolean} fading Whether the rest fades. */
function bringOut(node, fading) {
  const { cy } = graph;
  cy.batch(() => {
    cy.elements().removeClass("near far food hovered");
    if (!node.length || linking.on) return;
    const near = node.closedNeighborhood().addClass("near");
    node.addClass("hovered").incomers("edge").addClass("food");
    if (fading) cy.elements().difference(near).addClass("far");
  });
  emit("pointing", fading && !linking.on ? (node.id() ?? null) : null);
}

const bringOutSelected = () => graph.cy && bringOut(graph.cy.$id(`s${state.options.selected}`), true);

/** @param {string} lead @param {Cy} links @param {"source" | "target"} end Name the strongest few. */
function mainly(lead, links, end) {
  /** @type {Cy[]} */ const ranked = links.toArray();
  ranked.sort((a, b) => (b.data("strength") || 0) - (a.data("strength") || 0));
  const names = ranked.slice(0, NAMED_IN_TIP).map((link) => link[end]().data("name"));
  const more = ranked.length > names.length ? ` and ${ranked.length - names.length} more` : "";
  return names.length ? `${lead}: ${names.join(", ")}${more}` : "";
}

/** @param {Dict} [event] */
function tip(event) {
  const box = byId("graph-tip");
  const one = event?.target;
  if (!event || !one) return box.replaceChildren();
  if (one.isEdge())
    box.textContent = one.data("tip") ?? `${one.target().data("name")} eats ${one.source().data("name")}`;
  else {
    const diet = [
      mainly("Eats (green)", one.incomers("edge[link]"), "source"),
      mainly("Eaten by (blue)", one.outgoers("edge[link]"), "target"),
    ];
    const heading = [one.data("name"), one.data("reading")].filter(Boolean).join(": ");
    box.textContent = [heading, ...diet].filter(Boolean).join("\n");
  }
  // It keeps to the far edge, where it covers none of the nearer links.
  const { x, y } = event.renderedPosition;
  box.style.left = `${Math.max(0, Math.min(x - box.offsetWidth / 2, graph.cy.width() - box.offsetWidth))}px`;
  box.style.top = `${y < graph.cy.height() / 2 ? graph.cy.height() - box.offsetHeight : 0}px`;
}

function listen() {
  const { cy } = graph;
  byId("canvas").addEventListener("mouseleave", () => {
    tip();
    bringOutSelected();
  });
  cy.on("tap", (/** @type {Dict} */ { target }) => {
    if (scene()) return;
    // Cytoscape takes the focus away on a click, and the keys need it.
    setTimeout(() => byId("canvas").focus({ preventScroll: true }));
    if (target === cy) {
      setLinking(linking.on);
      select();
    } else if (target.isNode()) pick(target.data("species"));
    else select(null, target.data("link"));
  });
  cy.on(
    "dbltap",
    (/** @type {Dict} */ { target, position }) =>
      target === cy && !scene() && act("add", { x: Math.round(inScenario(position).x), y: Math.round(position.y) }),
  );
  cy.on("dragfree", "node", (/** @type {Dict} */ { target }) => {
    if (!scene()) move({ id: target.data("species"), to: inScenario(target.position()) });
  });
  cy.on("mouseover", "node, edge", (/** @type {Dict} */ event) => {
    if (event.target.isNode()) bringOut(event.target, cy.edges().length > 40 || event.target.data("chosen"));
    if (event.target.isNode() || cy.edges().length <= 300) tip(event);
  });
  cy.on("mouseout drag", "node, edge", (/** @type {Dict} */ { type, target }) => {
    tip();
    if (type === "mouseout" && target.isNode()) bringOutSelected();
  });
}

export function startEditor() {
  Object.assign(acts, { find, delete: remove });
  on("sending", (options) => {
    // An edit that waited across a reload is sent before there is a graph to find room in.
    if (options.act === "add" && !("x" in options) && graph.cy) Object.assign(options, freePlace());
  });
  acts["explain-selected"] = () => {
    const around = [String(state.options.selected)];
    setOptions({ tab: "response", response_view: "explain", matrix_file: null, around, group: null, selected: null });
  };
  acts.linking = () => setLinking(!linking.on);
  acts["reverse-selected"] = () =>
    state.options.selected_link && send("reverse", { link: state.options.selected_link });
  on("graph", listen);
  on("named", status);
  on("scenario", (how) => (how.fresh ? setLinking(false) : status()));
  on("drawn", () => {
    status();
    tip();
    bringOutSelected();
  });
  on("options", (changed) => {
    if (!anyOf(changed, "selected", "selected_link")) return;
    status();
    bringOutSelected();
  });
}
