// Which species are named on the graph, where there is no room for all.
import { placeLabels, wrapped } from "../logic/labels.js";
import { graph } from "./graph.js";
import { state } from "./state.js";

const ALL_NAMED = 20; // in a web of up to this many, every species is, if it can be
const FEW = 6; // outlined or removed species, which are all named if they are no more
const NOTABLE = 0.05; // of the darkest colour, which is the faintest that shows
const LATER_SPOT = 0.9; // of the darkest colour: a hot spot is named before any species that is merely coloured
const MOST_NAMES = 300; // trying more is slow, and they would find no room
// How much a name is wanted. Below 1 it goes by the strength of the colour.
const URGENCY = { must: 6, neighbour: 3 };
const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/**
 * @typedef {object} Emphasis
 * @property {(node: Cy) => number} strength Of its colour, from 0 to 1.
 * @property {Cy[]} leading The species that are listed under the graph.
 * @property {Set<string>} outlined
 * @property {Map<string, number>} spots The hot spot that each of some species belongs to.
 * @property {Cy} chosen The selected species, if any.
 * @property {Map<string, number>} scale Each node's size against the usual.
 * @property {boolean} forPrint
 */

/** @param {Cy[]} nodes Numbers and initials stand in their discs. */
export const namesFitInside = (nodes) =>
  nodes.length <= 60 && !state.options.by_biomass && nodes.every((node) => node.data("name").length <= 2);

/** @param {Cy[]} nodes @param {Emphasis} emphasis Return the side of each node that is named, by its id. */
export function sidesOfNames(nodes, { strength, leading, outlined, spots, chosen, scale, forPrint }) {
  const neighbours = chosen.openNeighborhood();
  const fewGone = graph.cy.nodes("[?gone]").length <= FEW;
  /** @param {Cy} node */
  const standsOut = (node) =>
    leading.includes(node) ||
    spots.get(node.id()) === 2 ||
    (outlined.has(node.id()) && outlined.size <= FEW) ||
    (fewGone && node.data("gone"));

  /** @param {Cy} node A selected species' prey and predators are named before any other. */
  function urgency(node) {
    const byColour = Math.min(Math.max(strength(node), spots.has(node.id()) ? LATER_SPOT : 0), 0.99);
    if (chosen.length ? chosen.has(node) : standsOut(node)) return URGENCY.must + byColour;
    return neighbours.has(node) ? URGENCY.neighbour + byColour : byColour;
  }

  /** @param {number} least */
  const reaching = (least) => nodes.filter((node) => nodes.length <= ALL_NAMED || urgency(node) >= least).length;
  const ranked = [...nodes].sort((a, b) => urgency(b) - urgency(a));
  const sizes = graph.sizes ?? { font: 12, wrap: 84, size: 20 };
  ruler.font = `600 ${sizes.font}px ${getComputedStyle(document.body).fontFamily}`;
  const boxes = ranked.map((node) => ({
    ...node.position(),
    id: node.id(),
    size: sizes.size * (scale.get(node.id()) ?? 1),
    eats: node.indegree() > 0,
    label: () => roomFor(node.data("label"), sizes),
  }));
  const { x1, x2 } = graph.cy.extent();
  return placeLabels(boxes, {
    sure: nodes.filter((node) => urgency(node) >= URGENCY.must).length,
    must: forPrint ? 0 : reaching(URGENCY.must),
    should: chosen.length ? reaching(URGENCY.neighbour) : Math.min(reaching(NOTABLE), ALL_NAMED),
    most: chosen.length && !forPrint ? 0 : MOST_NAMES,
    left: x1 + sizes.font / 2,
    right: x2 - sizes.font / 2,
  });
}

/**
 * A name may turn bold, which is wider and wraps sooner, so it gets room for both.
 * @param {string} name @param {{font: number, wrap: number}} sizes
 */
function roomFor(name, sizes) {
  const bold = wrapped(name, sizes, (text) => ruler.measureText(text).width);
  const plain = wrapped(name, sizes, (text) => 0.88 * ruler.measureText(text).width);
  return { w: Math.max(bold.w, plain.w), h: bold.h };
}
