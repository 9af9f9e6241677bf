// Which names fit on the graph, and on which side of each node.

/** @typedef {Point & {w: number, h: number}} Box */

const SIDES = { bottom: [0, 1], top: [0, -1], right: [1, 0], left: [-1, 0] };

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
 * `should` if they can. Those, and others up to `most`, are named where there is room.
 * @param {(Point & {id: string, size: number, eats: boolean, label: () => {w: number, h: number}})[]} ranked
 * @param {{must: number, should: number, most: number, left: number, right: number}} rules
 */
export function placeLabels(ranked, { must, should, most, left, right }) {
  const discs = ranked.map(({ x, y, size }) => ({ x, y, w: 0.9 * size, h: 0.9 * size }));
  /** @param {number} rank What it costs to cover the node of this rank. */
  const harm = (rank) => (rank < must ? 30 : rank < should ? 8 : 1);
  /** @type {Box[]} */ const taken = [];
  /** @type {Map<string, string>} */ const sides = new Map();
  ranked.slice(0, Math.max(must, should, most)).forEach(({ id, x, y, size, eats, label }, rank) => {
    const { w, h } = label();
    const options = Object.entries(SIDES).map(([side, [dx, dy]]) => {
      const box = { side, w, h, x: x + (dx * (w + 1.3 * size)) / 2, y: y + (dy * (h + 1.3 * size)) / 2 };
      const outside = Number(box.x - w / 2 < left || box.x + w / 2 > right);
      const covers = discs.reduce((sum, disc, other) => sum + (overlap(box, disc) ? harm(other) : 0), 0);
      return { ...box, cost: covers + 35 * outside + 40 * taken.filter((other) => overlap(box, other)).length };
    });
    // Arrowheads arrive from below, so a consumer's name goes above if it can.
    if (eats) options.unshift(...options.splice(1, 1));
    const best = options.reduce((a, b) => (b.cost < a.cost ? b : a));
    if (rank >= must && best.cost > 0) return;
    taken.push(best);
    sides.set(id, best.side);
  });
  return sides;
}
