// Which names fit on the graph, and on which side of each node.

/** @typedef {Point & {w: number, h: number}} Box */

/** @type {Dict<number[]>} */
const SIDES = { bottom: [0, 1], top: [0, -1], right: [1, 0], left: [-1, 0] };
// What a place for a name costs. Covering a node costs more the higher that node ranks.
const COST = { overName: 40, outside: 35, overMust: 30, overShould: 8, overOther: 1, besideOther: 0.1 };
const OWN_REACH = 1.3; // node widths: the square at whose edge a node's own name begins
const OTHER_REACH = 1.6; // a name that comes within this square of another node could be taken for that node's

/** @param {Box} a @param {Box} b */
const overlap = (a, b) => Math.abs(a.x - b.x) < (a.w + b.w) / 2 && Math.abs(a.y - b.y) < (a.h + b.h) / 2;

/**
 * The size of a name as Cytoscape will wrap it.
 * @param {string} name @param {{font: number, wrap: number}} sizes @param {(text: string) => number} widthOf
 */
export function wrapped(name, { font, wrap }, widthOf) {
  /** @type {string[]} */ const lines = [];
  for (const word of name.split(" ")) {
    if (lines.length && widthOf(`${lines.at(-1)} ${word}`) <= wrap) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return { w: Math.max(...lines.map(widthOf)) + font / 3, h: 1.05 * font * lines.length };
}

/**
 * Return a side for each node that is named. The first `must` are named whatever it costs, sparing the first
 * `should` if they can. Those are named where they cover nothing, and others up to `most` only where the name
 * could not be taken for a neighbour's.
 * @param {(Point & {id: string, size: number, eats: boolean, label: () => {w: number, h: number}})[]} ranked
 * @param {{must: number, should: number, most: number, left: number, right: number}} rules
 */
export function placeLabels(ranked, { must, should, most, left, right }) {
  /** @param {number} widths */
  const squares = (widths) => ranked.map(({ x, y, size }) => ({ x, y, w: widths * size, h: widths * size }));
  const discs = squares(0.9);
  const surroundings = squares(OTHER_REACH);
  /** @type {Box[]} */ const taken = [];

  /** @param {number} rank */
  function costOfCovering(rank) {
    if (rank < must) return COST.overMust;
    return rank < should ? COST.overShould : COST.overOther;
  }

  /** @param {Box} box @param {number} own The rank of the node that it names. */
  function costOf(box, own) {
    let cost = COST.overName * taken.filter((other) => overlap(box, other)).length;
    if (box.x - box.w / 2 < left || box.x + box.w / 2 > right) cost += COST.outside;
    discs.forEach((disc, rank) => {
      if (overlap(box, disc)) cost += costOfCovering(rank);
      else if (rank !== own && overlap(box, surroundings[rank])) cost += COST.besideOther;
    });
    return cost;
  }

  /** @type {Map<string, string>} */ const sides = new Map();
  ranked.slice(0, Math.max(must, should, most)).forEach(({ id, x, y, size, eats, label }, rank) => {
    const { w, h } = label();
    const reach = OWN_REACH * size;
    // Arrowheads arrive from below, so a consumer's name goes above if it can.
    const order = eats ? ["top", "bottom", "right", "left"] : ["bottom", "top", "right", "left"];
    const options = order.map((side) => {
      const [dx, dy] = SIDES[side];
      const box = { side, w, h, x: x + (dx * (w + reach)) / 2, y: y + (dy * (h + reach)) / 2 };
      return { ...box, cost: costOf(box, rank) };
    });
    const best = options.reduce((a, b) => (b.cost < a.cost ? b : a));
    const fits = rank < should ? best.cost < COST.overOther : best.cost === 0;
    if (rank >= must && !fits) return;
    taken.push(best);
    sides.set(id, best.side);
  });
  return sides;
}
