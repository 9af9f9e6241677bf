// Puts figures on the page in the current look, and acts on clicks in them.
(() => {
  md.figures = {};

  function enlarge(value, key, parent) {
    if (Array.isArray(value)) {
      if (parent === "marker" && key === "size") return value.map((size) => size * 1.35);
      return typeof value[0] === "object" && !Array.isArray(value[0]) ? value.map((item) => enlarge(item, key, parent)) : value;
    }
    if (value && typeof value === "object") {
      return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, enlarge(item, name, key)]));
    }
    if (key === "size" && parent !== "contours") return value * (parent === "marker" ? 1.35 : 1.25);
    return key === "width" && parent === "line" ? value * 1.8 : value;
  }

  function themed(figure) {
    let text = JSON.stringify(figure);
    if (md.look.dark) text = text.replace(/"(#[0-9a-f]{6}|rgba\([\d.,]+\))"/g, (all, light) => `"${md.setup.dark[light] ?? light}"`);
    return md.look.presenting ? enlarge(JSON.parse(text)) : JSON.parse(text);
  }

  md.plot = (card, figure) => {
    md.figures[card] = figure;
    md.setProps(`${card}-plot`, { figure: themed(figure) });
  };
  md.on("look", () => Object.entries(md.figures).forEach(([card, figure]) => md.plot(card, figure)));
  md.on("refused", () => {
    // A refused drag leaves the line where it was dropped, so draw the map again.
    md.forget("map-plot", "figure");
    if (md.figures.map) md.plot("map", md.figures.map);
  });

  md.callbacks.clicked = () => {
    for (const { prop_id, value } of dash_clientside.callback_context.triggered) {
      const said = value?.points?.find((point) => point.customdata)?.customdata;
      if (!value) continue;
      dash_clientside.set_props(prop_id.split(".")[0], { clickData: null }); // so that the same point can be clicked again
      if (!said) continue;
      const effect = JSON.parse(said);
      if (effect.motif) md.acts.motif({ key: effect.motif });
      if (effect.members) md.acts.light(effect);
      if (effect.options) md.setOptions(effect.options);
    }
  };

  md.on("paint", (slot) => {
    const { job, run } = md.paints[slot];
    if (slot !== "points" || !job) return;
    const names = new URLSearchParams(md.scenario.species.map((one) => ["name", one.name])).toString();
    md.setProps("run-link", { href: md.url(`_series/${job}/${run}?${names.length < 3500 ? names : ""}`) });
    if (md.shownRun !== run) setTimeout(() => md.byId("run-card")?.scrollIntoView({ block: "nearest", behavior: "smooth" }), 200);
    md.shownRun = run;
  });
})();
