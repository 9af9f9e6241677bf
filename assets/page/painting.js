// Colours and names the graph from the present layer, and plays a kick on it.
import { placeLabels, wrapped } from "../logic/labels.js";
import { logShares, RAMPS, shade } from "../logic/scales.js";
import { acts } from "./acts.js";
import { setProps } from "./components.js";
import { byId } from "./dom.js";
import { differences, graph, scene } from "./graph.js";
import { layer } from "./layers.js";
import { drawLevels, writeHeading, writeLegend } from "./legend.js";
import { setOptions } from "./options.js";
import { anyOf, on, same, state } from "./state.js";

const RANKED = 3; // species that are listed under the graph, and always named on it
const DARKEST = 0.5; // the least share that gets the darkest colour, so that a rare cause looks rare
const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/** @type {number[] | null} Species picked in a table or plot, by their place in the list. */ let lit = null;
/** @type {number | null} Where the kick's playback stands, from 0 to 1. */ let time = null;
/** @type {ReturnType<typeof setInterval> | undefined} */ let player;
/** @type {Map<string, string>} Kept while a kick plays, so that names do not jump about. */ let sides = new Map();
const PHONE = 720; // pixels, as in layout.css: there the player lies over the foot of the screen
export const painted = { ramp: RAMPS.light.blame };

/** @param {Cy} one @param {Dict} facts */
const update = (one, facts) =>
  Object.keys(facts).some((key) => (one.data(key) ?? false) !== (facts[key] ?? false)) && one.data(facts);

/** Node sizes by biomass and link widths by flow, by element id, where they are asked for. */
function scales() {
  const [{ species, links, budget }, known = {}] = [state.scenario, state.paints.state];
  const fits =
    !scene() &&
    same(
      known.ids,
      species.map((one) => one.id),
    );
  /** @type {Map<string, number>} */ const found = new Map();
  const biomass =
    (fits && known.biomass) || species.map(({ measured }) => measured.biomass ?? measured.mass * measured.abundance);
  const flows =
    (fits && known.flows?.length === links.length && known.flows) ||
    (budget.weights === "flows" && links.map((link) => link[2]));
  if (state.options.by_biomass && biomass.some(Boolean))
    logShares(biomass).map((share, i) => found.set(`s${species[i].id}`, 0.5 + 1.3 * share));
  if (state.options.by_flow && flows)
    logShares(flows).map((share, i) => found.set(`e${links[i][0]}-${links[i][1]}`, 0.4 + 5 * share ** 3));
  return found;
}

/** @param {Cy[]} ranked @param {{must: number, should: number, most: number}} counts @param {Map<string, number>} scale */
function named(ranked, counts, scale) {
  const sizes = graph.sizes ?? { font: 12, wrap: 84, size: 20 };
  ruler.font = `600 ${sizes.font}px ${getComputedStyle(document.body).fontFamily}`;
  const boxes = ranked.map((node) => ({
    ...node.position(),
    id: node.id(),
    size: sizes.size * (scale.get(node.id()) ?? 1),
    eats: node.indegree() > 0,
    label: () => {
      // A name may turn bold, which is wider and wraps sooner, so it gets room for both.
      const [bold, plain] = [1, 0.88].map((width) =>
        wrapped(node.data("label"), sizes, (text) => width * ruler.measureText(text).width),
      );
      return { w: Math.max(bold.w, plain.w), h: bold.h };
    },
  }));
  const { x1, x2 } = graph.cy.extent();
  return placeLabels(boxes, { ...counts, left: x1 + sizes.font / 2, right: x2 - sizes.font / 2 });
}

/** @param {boolean} [forPrint] A picture has a key, so there no name need cover a node. */
export function paint(forPrint = false) {
  if (!state.scenario.version) return;
  writeHeading();
  if (!graph.sizes) return;
  const [{ cy }, shown, scale, changes] = [graph, layer(time), scales(), differences()];
  const { ids, values = [], limit, say = (x) => `${Math.round(100 * x)}%` } = shown;
  const ramps = RAMPS[state.look.dark ? "dark" : "light"];
  const oneSided = shown.red ? ramps.blame : ramps.amount;
  const ramp = limit ? ramps.change : oneSided;
  const top = limit ?? Math.max(Math.ceil(10 * Math.max(0, ...values) - 1e-9) / 10, DARKEST);
  const place = new Map(ids.map((id, i) => [id, i]));
  /** @param {Cy} node */
  const size = (node) => Math.abs(values[place.get(node.id()) ?? -1] ?? 0) / top;
  const outlined = new Set(lit?.map((i) => (scene() ? `v${i}` : `s${state.scenario.species[i]?.id}`)) ?? shown.leaders);
  const chosen = cy.$id(scene() ? "" : `s${state.options.selected}`);
  const near = chosen.closedNeighborhood();
  const motif = cy.nodes().filter((/** @type {Cy} */ node) => outlined.has(node.id()));
  const visible = state.options.focused && motif.length ? motif.closedNeighborhood().union(near) : cy.elements();
  const byValue = cy
    .nodes()
    .toArray()
    .filter((/** @type {Cy} */ node) => size(node) > 0.01)
    .sort((/** @type {Cy} */ a, /** @type {Cy} */ b) => size(b) - size(a));
  const leading = byValue.slice(0, RANKED);

  // A selected species' prey and predators are named before any other.
  const fewGone = cy.nodes("[?gone]").length <= 6;
  /** @param {Cy} node */
  const stands = (node) =>
    leading.includes(node) || (outlined.has(node.id()) && outlined.size <= 6) || (fewGone && node.data("gone"));
  /** @param {Cy} node */
  const urgency = (node) =>
    (chosen.length ? 3 * near.has(node) + 3 * chosen.has(node) : 6 * Number(Boolean(stands(node)))) +
    Math.min(size(node), 0.99);
  /** @type {Cy[]} */ const ranked = visible
    .nodes()
    .toArray()
    .sort((/** @type {Cy} */ a, /** @type {Cy} */ b) => urgency(b) - urgency(a));
  /** @param {number} least */
  const above = (least) =>
    ranked.length <= 20 ? ranked.length : ranked.filter((node) => urgency(node) >= least).length;
  const inside =
    ranked.length <= 60 && !state.options.by_biomass && ranked.every((node) => node.data("name").length <= 2);
  const counts = {
    must: forPrint ? 0 : above(6),
    should: chosen.length ? above(3) : Math.min(above(0.05), 20),
    most: chosen.length && !forPrint ? 0 : 300,
  };
  if (time === null || !sides.size) sides = inside ? new Map() : named(ranked, counts, scale);

  const added = new Set([...(changes?.added ?? []), ...(changes?.new ?? []).map(String)]);
  cy.batch(() => {
    for (const node of cy.nodes().toArray()) {
      const [id, i] = [node.id(), place.get(node.id()) ?? -1];
      const colours = shade(ramp, limit ? 0.5 + (values[i] ?? 0) / limit / 2 : (values[i] ?? 0) / top);
      const marks = {
        leading: outlined.has(id),
        chosen: chosen.has(node),
        unsure: shown.unsure?.[i] ?? false,
        added: added.has(node.data("name")),
        absent: !visible.has(node),
      };
      update(node, {
        ...colours,
        ...marks,
        inside,
        reading: i in values && !shown.blank ? (shown.readings?.[i] ?? say(values[i])) : "",
        side: sides.get(id) ?? "",
        scale: scale.get(id) ?? false,
      });
    }
    for (const edge of cy.edges().toArray()) {
      const ends = [edge.target(), edge.source()];
      const marks = {
        leading: !shown.outline && ends.every((end) => outlined.has(end.id())),
        chosen: edge.id() === `e${state.options.selected_link?.join("-")}`,
        absent: !visible.has(edge),
      };
      update(edge, {
        ...marks,
        added: added.size > 0 && added.has(String(ends.map((end) => end.data("name")))),
        scale: scale.get(edge.id()) ?? false,
      });
    }
  });
  painted.ramp = ramp;
  const lowest = values.some((value) => value < -top) ? `≤ ${say(-top)}` : say(-top);
  const highest = values.some((value) => value > top) ? `≥ ${say(top)}` : say(top);
  const [low, high] = shown.ends ?? [limit ? lowest : "0%", highest];
  writeLegend(shown, { ramp, low, high, picked: Boolean(lit), top: leading });
  drawLevels();
}

function stop() {
  clearInterval(player);
  player = undefined;
  setProps("play", { children: "Play" });
}

function play() {
  if (player) return stop();
  if (time === null || time >= 1) time = 0;
  setProps("play", { children: "Pause" });
  byId("canvas").scrollIntoView({ block: innerWidth > PHONE ? "nearest" : "start", behavior: "smooth" });
  player = setInterval(() => {
    time = Math.min((time ?? 0) + 0.01, 1);
    setProps("kick-time", { value: Math.round(100 * time) });
    paint();
    if (time >= 1) stop();
  }, 70);
}

function unpaint() {
  if (player) stop();
  if (time !== null) setProps("kick-time", { value: 0 });
  [lit, time] = [null, null];
  setOptions({ mode: null });
  paint();
}

/** @param {number[] | null} members */
function light(members) {
  lit = members;
  paint();
}

export function startPainting() {
  Object.assign(acts, { play, unpaint, light: (/** @type {Dict} */ { members }) => light(members) });
  on("time", (at) => {
    time = at;
    paint();
  });
  on("graph", () => graph.cy.on("viewport", drawLevels));
  on("scenario", () => light(null));
  on("options", (changed) => {
    if (anyOf(changed, "tab", "response_view", "matrix_file")) unpaint();
    else if (anyOf(changed, "mode", "selected", "selected_link", "by_biomass", "by_flow", "focused", "unchanged"))
      paint();
  });
  on(
    "paint",
    (slot) =>
      ["state", "census", "colours", "ensemble", "eigenvector", "kick", "press", "ranking", "network", "fit"].includes(
        slot,
      ) && paint(),
  );
  on("drawn", () => paint());
}
