// Draws the web, or a scene in its place. All handling of dash-cytoscape's quirks is here.
//
// `elements` is only a view of the scenario: dragging rewrites it and drops its classes. So structure and
// positions go through that property, and everything else is set on the live graph after each change.
import { spoken } from "../logic/names.js";
import { growingUp } from "../logic/stages.js";
import { acts } from "./acts.js";
import { byId } from "./dom.js";
import { shownPaint } from "./slots.js";
import { anyOf, emit, on, same, state } from "./state.js";
import { stylesheet } from "./stylesheet.js";

/** @typedef {{nodes: {data: Dict, position: Point}[], edges: {data: Dict}[]}} Elements */

export const graph = {
  /** @type {Cy} */ cy: null,
  /** @type {Parameters<typeof stylesheet>[0] | null} */ sizes: null,
  fittedZoom: 0.6,
  stretch: 1, // of the scenario's x, so that a crowded web uses the whole width of a low frame
};
const CROWDED = 14; // species, from which names get in each other's way
const MOST_STRETCH = 1.7; // a wider web would no longer look like the same one
const NAMES_AT_SIDES = 170; // pixels
/** @type {Elements} */ let drawn = { nodes: [], edges: [] };
let wantsFit = true;
let worn = ""; // the stylesheet in use, since setting one restyles every link

/** @param {Point} stored */
const onGraph = ({ x, y }) => ({ x: x * graph.stretch, y });

/** A place on the graph, as the scenario stores it. @param {Point} shown */
export const inScenario = ({ x, y }) => ({ x: x / graph.stretch, y });

/** An uploaded or fitted Jacobian, while its tab is open. */
export const scene = () => ["network", "fit"].map(shownPaint).find((paint) => paint.scene) ?? null;

/** What differs from the baseline, while that is what the graph shows. @returns {Dict | null} */
export const differences = () =>
  (state.scenario.baseline && !state.options.unchanged && state.paints.colours?.differences) || null;

/**
 * Add the species and links that only the baseline has, as ghosts.
 * @param {Elements} web @param {Dict} found
 */
function haunted({ nodes, edges }, found) {
  const ghosts = state.scenario.baseline.species.filter((/** @type {Species} */ one) =>
    found.removed.includes(one.name),
  );
  for (const { id, name, x, y } of ghosts) {
    const taken = nodes.some(({ position }) => Math.hypot(position.x - x, position.y - y) < 15);
    nodes.push({
      data: { id: `g${id}`, name, label: spoken(name), gone: true },
      position: { x: x + 25 * Number(taken), y },
    });
  }
  const ids = new Map(nodes.map(({ data }) => [data.name, data.id]));
  for (const [predator, prey] of found.gone.length <= 150 ? found.gone : []) {
    const target = ids.get(predator);
    const source = ids.get(prey);
    if (target && source) edges.push({ data: { id: `gone-${target}-${source}`, source, target, gone: true } });
  }
  return { nodes, edges };
}

/**
 * Ids never hold a name, and never change their meaning: Cytoscape cannot re-point an edge.
 * @returns {Elements}
 */
function elements() {
  const shown = scene()?.scene;
  if (shown) {
    return {
      nodes: shown.nodes.map((/** @type {Species} */ { name, x, y }, /** @type {number} */ i) => ({
        data: { id: `v${i}`, name, label: spoken(name) },
        position: { x, y },
      })),
      edges: shown.edges.map((/** @type {Dict} */ { from, to, ...facts }) => ({
        data: { id: `f${from}-${to}`, source: `v${from}`, target: `v${to}`, ...facts },
      })),
    };
  }
  const { species, links } = state.scenario;
  const web = {
    nodes: species.map(({ id, name, x, y, cannibal, living }) => ({
      data: { id: `s${id}`, species: id, name, label: spoken(name), cannibal, pool: !living },
      position: { x, y },
    })),
    edges: [
      ...links.map(([predator, prey]) => ({
        data: { id: `e${predator}-${prey}`, source: `s${prey}`, target: `s${predator}`, link: [predator, prey] },
      })),
      ...growingUp(species).map(([young, old]) => ({
        data: { id: `up${young}-${old}`, source: `s${young}`, target: `s${old}`, grows: true },
      })),
    ],
  };
  const found = differences();
  return found ? haunted(web, found) : web;
}

function dress() {
  const { cy, fittedZoom } = graph;
  const count = drawn.nodes.length;
  const big = state.look.presenting ? 1.3 : 1;
  // Sizes hold at the zoom that fits the web, and grow only slowly on zooming in.
  const unit = big / (fittedZoom * Math.max(cy.zoom() / fittedZoom, 1) ** 0.8);
  const size = Math.max(9, Math.min(34, Math.min(cy.width(), cy.height()) / 4 / big / Math.sqrt(count))) * unit;
  graph.sizes = { count, links: drawn.edges.length, unit, size, font: (count > 30 ? 11 : 12) * unit, wrap: 84 * unit };
  const sheet = stylesheet(graph.sizes);
  const wanted = JSON.stringify([graph.sizes, sheet]);
  if (wanted !== worn) cy.style(sheet);
  worn = wanted;
}

export function restyle() {
  dress();
  emit("drawn");
}

function frame() {
  const { cy } = graph;
  cy.resize();
  /** @param {"x" | "y"} axis */
  const span = (axis) =>
    drawn.nodes.length
      ? [Math.min, Math.max].map((end) => end(...drawn.nodes.map((node) => node.position[axis])))
      : [500, 500];
  const [left, right] = span("x");
  const [top, bottom] = span("y");
  const longest = Math.max(0, ...drawn.nodes.map((node) => node.data.name.length));
  const hasNames = longest > 2;
  const takesThreeLines = longest > 22 && drawn.nodes.length < CROWDED; // in a crowd it can go unnamed
  const [side, end] = hasNames ? [125, takesThreeLines ? 150 : 85] : [85, 55];
  const zoom = Math.max(
    Math.min((cy.width() - side) / Math.max(right - left, 600), (cy.height() - end) / Math.max(bottom - top, 600)),
    0.05,
  );
  graph.fittedZoom = zoom;
  const spare = (cy.width() - NAMES_AT_SIDES) / (zoom * Math.max(right - left, 600));
  graph.stretch = hasNames && drawn.nodes.length >= CROWDED ? Math.min(Math.max(spare, 1), MOST_STRETCH) : 1;
  const middle = onGraph({ x: (left + right) / 2, y: (top + bottom) / 2 });
  cy.viewport({ zoom, pan: { x: cy.width() / 2 + 14 - zoom * middle.x, y: cy.height() / 2 - zoom * middle.y } });
}

function place() {
  const { cy } = graph;
  cy.batch(() => drawn.nodes.map(({ data, position }) => cy.$id(data.id).data(data).position(onGraph(position))));
}

export function fitGraph() {
  frame();
  place();
  byId("tool-fit").hidden = true;
  restyle();
}

/** @param {Elements} awaited */
function settle(awaited) {
  const { cy } = graph;
  const all = [...awaited.nodes, ...awaited.edges];
  if (awaited !== drawn) return;
  if (cy.elements().length !== all.length || !all.every(({ data }) => cy.hasElementWithId(data.id)))
    return void setTimeout(settle, 15, awaited);
  place();
  if (wantsFit) fitGraph();
  else restyle();
  wantsFit = false;
}

/** @param {How} [how] */
function draw(how = {}) {
  if (!graph.cy || !state.scenario.version) return;
  const next = elements();
  const [wasScene, isScene] = [drawn, next].map(({ nodes }) => nodes[0]?.data.id[0] === "v");
  wantsFit ||= Boolean(how.fresh || how.fit) || wasScene !== isScene || (isScene && !same(next.nodes, drawn.nodes));
  if (same(next, drawn) && !wantsFit) return;
  drawn = next;
  if (how.fresh) {
    // A new web arrives in its own style, or each link would be laid out twice.
    frame();
    dress();
  }
  const nodes = next.nodes.map(({ data, position }) => ({ data, position: onGraph(position) }));
  dash_clientside.set_props("graph", { elements: structuredClone([...nodes, ...next.edges]) });
  setTimeout(settle, 0, next);
}

function connect() {
  graph.cy = byId("graph")?._cyreg?.cy;
  if (!graph.cy) return void setTimeout(connect, 20);
  // Cytoscape remembers where it is on the page, and misses the first click once something has moved it.
  byId("canvas").addEventListener("mouseenter", () => graph.cy.resize());
  // While a web is being built it stays where it was put, though the words above it change the frame a little.
  let size = [0, 0];
  new ResizeObserver(([{ contentRect }]) => {
    const slight = Math.abs(contentRect.height - size[1]) < 0.1 * size[1] && contentRect.width === size[0];
    const inView = graph.cy.nodes().renderedBoundingBox().y2 < contentRect.height || !drawn.nodes.length;
    if (slight && inView && drawn.nodes.length < 3) return void graph.cy.resize();
    size = [contentRect.width, contentRect.height];
    requestAnimationFrame(fitGraph);
  }).observe(byId("canvas"));
  graph.cy.on("viewport dragfree", () => Object.assign(byId("tool-fit"), { hidden: false }));
  /** @type {ReturnType<typeof setTimeout>} */ let timer;
  graph.cy.on("zoom", () => {
    clearTimeout(timer);
    timer = setTimeout(() => restyle(), 150); // more names fit once zoomed in
  });
  emit("graph");
  draw();
}

export function startGraph() {
  acts.fit = fitGraph;
  acts["focus-graph"] = () => byId("canvas").focus();
  on("scenario", draw);
  on("paint", (slot) => ["network", "fit", "colours"].includes(slot) && draw());
  on("options", (changed) => anyOf(changed, "tab", "series_file", "unchanged") && draw());
  on("look", () => graph.cy && restyle());
  setTimeout(connect);
}
