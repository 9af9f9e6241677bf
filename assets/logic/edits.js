// The edits that need no server. They are plain values, so that one which is waiting can be stored.

/** @typedef {{motif?: string, ranges?: Dict<number[]>, move?: {id: number, to?: Point, by?: Point}}} Edit */

/** @param {Scenario} scenario @param {Edit} change @returns {Scenario} */
export function edited(scenario, { motif, ranges, move }) {
  const copy = structuredClone(scenario);
  if (motif) copy.motif = motif;
  if (ranges) Object.assign(copy.ranges, ranges);
  const one = copy.species.find((other) => other.id === move?.id);
  if (one && move) {
    const from = move.to ?? one;
    const by = move.by ?? { x: 0, y: 0 };
    Object.assign(one, { x: Math.round(from.x + by.x), y: Math.round(from.y + by.y) });
  }
  return copy;
}
