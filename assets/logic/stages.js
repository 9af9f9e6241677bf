// Life stages, as motifdash/scenario/stages.py finds them.

/** Return the ids of each stage and of the one that it grows into. @param {Species[]} species */
export function growingUp(species) {
  const stocks = Map.groupBy(
    species.filter((one) => one.stock),
    (one) => one.stock.toLowerCase(),
  );
  return [...stocks.values()].flatMap((members) => {
    const stages = members.toSorted((a, b) => a.stage - b.stage);
    return stages.slice(1).map((older, i) => [stages[i].id, older.id]);
  });
}
