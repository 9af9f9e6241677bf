// Colours the graph from the present layer, and plays a kick on it.
import { logShares, RAMPS, shade } from "../logic/scales.js";
import { acts } from "./acts.js";
import { setProps } from "./components.js";
import { byId } from "./dom.js";
import { differences, graph, scene } from "./graph.js";
import { layer } from "./layers.js";
import { drawLevels, writeHeading, writeLegend } from "./legend.js";
import { namesFitInside, sidesOfNames } from "./naming.js";
import { setOptions } from "./options.js";
import { isFresh, shownPaint } from "./slots.js";
import { anyOf, on, same, state } from "./state.js";

/** @typedef {import("./layers.js").Layer} Layer */

const RANKED = 3; // species that are listed under the graph, and always named on it
const DARKEST = 0.5; // the least share that gets the darkest colour, so that a rare cause looks rare

/** @type {number[] | null} Species picked in a table or plot, by their place in the list. */ let lit = null;
/** @type {number | null} Where the kick's playback stands, from 0 to 1. */ let time = null;
/** @type {ReturnType<typeof setInterval> | undefined} */ let player;
/** @type {Map<string, string>} Kept while a kick plays, so that names do not jump about. */ let sides = new Map();
/** @type {string | null} The node under the pointer, whose prey and predators are named. */ let pointed = null;
/** @type {ReturnType<typeof setTimeout> | undefined} */ let pointing;
/** @type {number | null} The amount of a sweep that is pointed at. */ let frame = null;
let playsNext = false; // a shock was asked for, and plays once its course has come
const RESTING = 120; // ms on a species before names move, so that they hold still under a passing pointer
const TANGLED = 60; // links, from which the weak ones recede
const WITHOUT_PAINT = ["species", "table", "overview", "lesson"]; // slots that answer often, and colour nothing
const PHONE = 720; // pixels, as in layout.css: there the player lies over the foot of the screen
export const painted = { ramp: RAMPS.light.blame };

/** @param {number} share */
const percent = (share) => `${Math.round(100 * share)}%`;

/** @param {Cy} one @param {Dict} facts */
const update = (one, facts) =>
  Object.keys(facts).some((key) => (one.data(key) ?? false) !== (facts[key] ?? false)) && one.data(facts);

/** Node sizes by biomass and link widths by flow, by element id, where they are asked for. */
function scales() {
  const { species, links, budget } = state.scenario;
  const known = state.paints.state ?? {};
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

/** From just above 0 to 1, by element id, in a tangled web. @returns {Map<string, number>} */
function linkStrengths() {
  const { links } = state.scenario;
  const known = state.paints.state?.strengths;
  if (links.length < TANGLED || known?.length !== links.length) return new Map();
  return new Map(links.map(([predator, prey], i) => [`e${predator}-${prey}`, known[i] || 0.005]));
}

/** @param {Layer} shown The colours, and the value that gets the darkest. A `limit` makes the scale two-sided. */
function colourScale({ values = [], limit, red }) {
  const ramps = RAMPS[state.look.dark ? "dark" : "light"];
  if (limit) return { ramp: ramps.change, top: limit };
  const highest = Math.ceil(10 * Math.max(0, ...values) - 1e-9) / 10;
  return { ramp: red ? ramps.blame : ramps.amount, top: Math.max(highest, DARKEST) };
}

/** @param {Layer} shown @param {number} top What stands at the two ends of the colour bar. */
function endsOfScale({ values = [], limit, floor, ends, say = percent }, top) {
  if (ends) return ends;
  const least = Math.min(top, floor ?? top);
  const lowest = values.some((value) => value < -least) ? `≤ ${say(-least)}` : say(-least);
  const highest = values.some((value) => value > top) ? `≥ ${say(top)}` : say(top);
  return [limit ? lowest : "0%", highest];
}

/** @param {Layer} shown @param {number} i A species' value in words. */
function reading({ values = [], blank, readings, say = percent }, i) {
  if (blank || !(i in values)) return "";
  return readings?.[i] ?? say(values[i]);
}

/** @param {Layer} shown The ids of the nodes that get an outline, the selected node, and what is in view. */
function emphasis(shown) {
  const { cy } = graph;
  const picked = lit?.map((i) => (scene() ? `v${i}` : `s${state.scenario.species[i]?.id}`));
  const outlined = new Set(picked ?? shown.leaders);
  const chosen = cy.$id(scene() ? "" : `s${state.options.selected}`);
  const motif = cy.nodes().filter((/** @type {Cy} */ node) => outlined.has(node.id()));
  const visible = state.options.focused && motif.length ? motif.union(chosen).closedNeighborhood() : cy.elements();
  return { outlined, chosen, visible };
}

/** @param {boolean} [forPrint] A picture has a key, so there no name need cover a node. */
export function paint(forPrint = false) {
  if (!state.scenario.version) return;
  writeHeading();
  if (!graph.sizes) return;
  /** @type {Cy[]} */ const nodes = graph.cy.nodes().toArray();
  const shown = layer(time, frame);
  const scale = scales();
  const { ramp, top } = colourScale(shown);
  const { outlined, chosen, visible } = emphasis(shown);
  const places = new Map(shown.ids.map((id, i) => [id, i]));
  /** @param {Cy} node */
  const placeOf = (node) => places.get(node.id()) ?? -1;
  /** @param {Cy} node Its value as a share of the darkest, with its sign. */
  const share = (node) => {
    const value = shown.values?.[placeOf(node)] ?? 0;
    return value / (value < 0 ? Math.min(top, shown.floor ?? top) : top);
  };
  /** @param {Cy} node */
  const strength = (node) => Math.abs(share(node));
  const coloured = nodes.filter((node) => strength(node) > 0.01);
  const leading = coloured.sort((a, b) => strength(b) - strength(a)).slice(0, RANKED);

  const spots = new Map(shown.spots?.flatMap((members, rank) => members.map((id) => [id, rank + 1])));
  const numbered = (shown.spots?.length ?? 0) > 1;
  const aside = new Set(shown.aside);
  const inView = visible.nodes().toArray();
  const named = pointed && !forPrint ? graph.cy.$id(pointed) : chosen;
  const strengths = linkStrengths();
  const inside = namesFitInside(inView);
  if (time === null || !sides.size)
    sides = inside
      ? new Map()
      : sidesOfNames(inView, { strength, leading, outlined, spots, chosen: named, scale, forPrint });

  const changes = differences();
  const added = new Set([...(changes?.added ?? []), ...(changes?.new ?? []).map(String)]);
  /** @param {Cy} node */
  const paintNode = (node) =>
    update(node, {
      ...shade(ramp, shown.limit ? 0.5 + share(node) / 2 : share(node)),
      leading: outlined.has(node.id()),
      spot: numbered && (spots.get(node.id()) ?? false),
      numeral: numbered && spots.has(node.id()) && !inside && !forPrint, // a picture's numbers are for its key
      aside: aside.has(node.id()),
      chosen: chosen.has(node),
      unsure: shown.unsure?.[placeOf(node)] ?? false,
      added: added.has(node.data("name")),
      absent: !visible.has(node),
      inside,
      reading: reading(shown, placeOf(node)),
      side: sides.get(node.id()) ?? "",
      scale: scale.get(node.id()) ?? false,
    });
  /** @param {Cy} edge */
  const paintLink = (edge) => {
    const ends = [edge.target(), edge.source()];
    update(edge, {
      leading: !shown.outline && ends.every((end) => outlined.has(end.id())),
      chosen: edge.id() === `e${state.options.selected_link?.join("-")}`,
      absent: !visible.has(edge),
      aside: ends.some((end) => aside.has(end.id())),
      spot:
        numbered &&
        spots.has(ends[0].id()) &&
        spots.get(ends[0].id()) === spots.get(ends[1].id()) &&
        (spots.get(ends[0].id()) ?? false),
      added: added.size > 0 && added.has(String(ends.map((end) => end.data("name")))),
      scale: scale.get(edge.id()) ?? false,
      strength: strengths.get(edge.id()) ?? false,
    });
  };
  graph.cy.batch(() => {
    nodes.forEach(paintNode);
    graph.cy.edges().toArray().forEach(paintLink);
  });
  painted.ramp = ramp;
  const [low, high] = endsOfScale(shown, top);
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

function playIfCome() {
  if (!playsNext || !isFresh("kick")) return;
  playsNext = false;
  if (shownPaint("kick").frames) play();
}

function unpaint() {
  if (player) stop();
  if (time !== null) setProps("kick-time", { value: 0 });
  lit = null;
  time = null;
  frame = null;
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
  acts["play-shock"] = ({ group }) => {
    playsNext = true;
    setOptions({ response_view: "kick", kick: "group", group });
    playIfCome();
  };
  on("paint", playIfCome);
  on("frame", (at) => {
    frame = at;
    paint();
  });
  on("pointing", (id) => {
    clearTimeout(pointing);
    if (id === pointed) return;
    pointing = setTimeout(() => {
      pointed = id;
      paint();
    }, RESTING);
  });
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
  on("paint", (slot) => !WITHOUT_PAINT.includes(slot) && paint());
  on("drawn", () => paint());
}
