// The tables: the one that edits the web, and those in the Ensemble and Data tabs.
(() => {
  const idOf = (name) => md.scenario.species.find((one) => one.name === name)?.id ?? null;

  function fill(force) {
    if (md.options.dialog !== "table") return;
    const { species, links } = md.scenario;
    const name = Object.fromEntries(species.map((one) => [one.id, one.name]));
    const rows = {
      "species-grid": species.map((one) => ({ id: String(one.id), name: one.name, cannibal: one.cannibal, ...one.pins, remove: "✕" })),
      "links-grid": links.map(([a, b, weight]) => ({ id: `${a}-${b}`, link: [a, b], predator: name[a], prey: name[b], weight, remove: "✕" })),
    };
    for (const [grid, rowData] of Object.entries(rows)) {
      if (force) md.forget(grid, "rowData"); // the grid still shows what was typed
      md.setProps(grid, { rowData });
    }
  }
  md.on("scenario", () => fill(false));
  md.on("refused", () => fill(true));
  md.on("options", (changed) => changed.includes("dialog") && fill(true));
  md.acts["add-link"] = () => md.send("link", { predator: md.options.new_predator, prey: md.options.new_prey });

  const handlers = {
    "species-grid.cellValueChanged": ({ data, colId, value }) => md.send("change", { id: data.id, field: colId, value }),
    "links-grid.cellValueChanged": ({ data }) => md.send("link", { predator: idOf(data.predator), prey: idOf(data.prey), weight: data.weight, instead_of: data.link }),
    "species-grid.cellClicked": ({ colId, rowId }) => colId === "remove" && md.send("remove", { species: [rowId] }),
    "links-grid.cellClicked": ({ colId, rowId }) => colId === "remove" && md.send("remove", { links: [rowId.split("-")] }),
    "leaders-grid.selectedRows": ({ members }) => md.acts.light({ members }),
    "matches-grid.cellValueChanged": ({ data }) => md.setOptions({ matches: { ...md.options.matches, [data.variable]: data.species ?? "" } }),
    "allowed-grid.cellValueChanged": ({ data, colId, value }) => {
      const pair = [data.on, data.names[colId.slice(1)]];
      const others = (md.options.blocked ?? []).filter((blocked) => !md.same(blocked, pair));
      md.setOptions({ blocked: value ? others : [...others, pair] });
    },
  };

  md.callbacks.grid = () => {
    for (const { prop_id, value } of dash_clientside.callback_context.triggered) {
      for (const event of [value ?? []].flat()) handlers[prop_id]?.(event);
    }
  };
})();
