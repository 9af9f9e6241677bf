// Which names fit on the graph, and on which side of each node.

/** @typedef {Point & {w: number, h: number}} Box */
/** @typedef {Box & {side: string, cost: number}} Place For a name. Its cost leaves out the other names. */

/** @type {Dict<number[]>} */
const SIDES = { bottom: [0, 1], top: [0, -1], right: [1, 0], left: [-1, 0] };
// What a place for a name costs. Covering a node costs more the higher that node ranks, and crossing the
// frame's edge by the share of the name that is outside.
const COST = { overName: 40, atEdge: 10, outside: 80, overMust: 30, overShould: 8, overOther: 1, besideOther: 0.1 };
const OWN_REACH = 1.3; // node widths: the square at whose edge a node's own name begins
const OTHER_REACH = 1.6; // a name that comes within this square of another node could be taken for that node's
const MOST_TRADED = 24; // names, among which every pair of moves is tried: about 100,000 comparisons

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

/** @param {Place} place @param {Place[]} others */
const costAmong = (place, others) =>
  place.cost + COST.overName * others.filter((other) => overlap(place, other)).length;

/** @param {Place[]} places @param {Place[]} others */
const cheapest = (places, others) => places.reduce((a, b) => (costAmong(b, others) < costAmong(a, others) ? b : a));

/**
 * An early name may have taken the only free place of a later one, so move them two at a time where that helps.
 * @param {Place[]} taken It is changed. @param {Place[][]} options For each of those names.
 */
function trade(taken, options) {
  taken.forEach((_, stuck) => {
    taken.forEach((_, other) => {
      const rest = taken.filter((_, rank) => rank !== stuck && rank !== other);
      /** @param {Place} own @param {Place} theirs */
      const together = (own, theirs) => costAmong(own, [...rest, theirs]) + costAmong(theirs, rest);
      if (other === stuck || together(taken[stuck], taken[other]) < COST.overOther) return;
      for (const theirs of options[other]) {
        const own = cheapest(options[stuck], [...rest, theirs]);
        if (together(own, theirs) < together(taken[stuck], taken[other])) [taken[stuck], taken[other]] = [own, theirs];
      }
    });
  });
}

/**
 * Return a side for each node that is named. The first `must` are named whatever it costs, sparing the first
 * `should` if they can. Those are named where they cover nothing, and others up to `most` only where the name
 * could not be taken for a neighbour's. Past the first `sure`, even a name that must be shown gives way rather
 * than hide a species or another name.
 * @param {(Point & {id: string, size: number, eats: boolean, label: () => {w: number, h: number}})[]} ranked
 * @param {{sure?: number, must: number, should: number, most: number, left: number, right: number}} rules
 */
export function placeLabels(ranked, { must, sure = must, should, most, left, right }) {
  /** @param {number} widths */
  const squares = (widths) => ranked.map(({ x, y, size }) => ({ x, y, w: widths * size, h: widths * size }));
  const discs = squares(0.9);
  const surroundings = squares(OTHER_REACH);

  /** @param {number} rank */
  function costOfCovering(rank) {
    if (rank < must) return COST.overMust;
    return rank < should ? COST.overShould : COST.overOther;
  }

  /** @param {Box} box @param {number} own The rank of the node that it names. */
  function costOf(box, own) {
    const cutOff = Math.max(left - (box.x - box.w / 2), box.x + box.w / 2 - right) / box.w;
    let cost = cutOff > 0 ? COST.atEdge + COST.outside * cutOff : 0;
    discs.forEach((disc, rank) => {
      if (overlap(box, disc)) cost += costOfCovering(rank);
      else if (rank !== own && overlap(box, surroundings[rank])) cost += COST.besideOther;
    });
    return cost;
  }

  const options = ranked.slice(0, Math.max(must, should, most)).map(({ x, y, size, eats, label }, rank) => {
    const { w, h } = label();
    const reach = OWN_REACH * size;
    // Arrowheads arrive from below, so a consumer's name goes above if it can.
    const order = eats ? ["top", "bottom", "right", "left"] : ["bottom", "top", "right", "left"];
    return order.map((side) => {
      const [dx, dy] = SIDES[side];
      const box = { side, w, h, x: x + (dx * (w + reach)) / 2, y: y + (dy * (h + reach)) / 2 };
      return { ...box, cost: costOf(box, rank) };
    });
  });
  /** @type {Place[]} */ const first = [];
  for (const places of options.slice(0, must)) first.push(cheapest(places, first));
  if (must <= MOST_TRADED) trade(first, options);

  /** @param {number} cost @param {number} rank */
  function fits(cost, rank) {
    if (rank < must) return rank < sure || cost < COST.overMust;
    return rank < should ? cost < COST.overOther : cost === 0;
  }

  /** @type {Place[]} */ const taken = [];
  /** @type {Map<string, string>} */ const sides = new Map();
  options.forEach((places, rank) => {
    const best = first[rank] ?? cheapest(places, taken);
    if (!fits(costAmong(best, taken), rank)) return;
    taken.push(best);
    sides.set(ranked[rank].id, best.side);
  });
  return sides;
}
