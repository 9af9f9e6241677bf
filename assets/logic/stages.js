// Life stages, as motifdash/scenario/stages.py finds them.

/** Return the ids of each stage and of the one that it grows into. @param {Species[]} species */
export function growingUp(species) {
  const stocks = new Set(species.filter((one) => one.stock).map((one) => one.stock.toLowerCase()));
  return [...stocks].flatMap((stock) => {
    const stages = species.filter((one) => one.stock.toLowerCase() === stock).sort((a, b) => a.stage - b.stage);
    return stages.slice(1).map((older, i) => [stages[i].id, older.id]);
  });
}
