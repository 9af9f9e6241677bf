// Puts figures on the page in the current look, and acts on clicks in them.
(() => {
  md.figures = {};
  let width = 0;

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

  function themed(figure, room = width) {
    let text = JSON.stringify(figure);
    if (md.look.dark) text = text.replace(/"(#[0-9a-f]{6}|rgba\([\d.,]+\))"/g, (all, light) => `"${md.setup.dark[light] ?? light}"`);
    const result = md.look.presenting ? enlarge(JSON.parse(text)) : JSON.parse(text);
    // Two-line names of motifs are turned where the column is too narrow for them.
    const axis = result.layout.xaxis;
    const fitting = axis.tickangle === 0 ? (room - 80) / axis.ticktext.length / 4.1 : Infinity;
    if (fitting >= 8.5) axis.tickfont.size = Math.min(axis.tickfont.size, fitting);
    else {
      axis.tickfont.size = 10;
      Object.assign(axis, { tickangle: -50, ticktext: axis.ticktext.map((name) => name.replace(/-<br>(?=vory|mond)/, "").replace(/(?<=[-–])<br>/, "").replace("<br>", " ")) });
    }
    return result;
  }

  const SIGNS = { circle: "●", "circle-open": "○", diamond: "◆", "triangle-up": "▲", x: "✕" };
  function keyEntry({ type, name, marker, line }) {
    const [entry, sign] = ["span", "b"].map((tag) => document.createElement(tag));
    sign.textContent = type === "box" ? "▯" : (SIGNS[marker?.symbol] ?? "—");
    sign.style.color = (marker ?? line).color;
    entry.append(sign, ` ${name}`);
    return entry;
  }

  md.plot = (card, figure) => {
    md.figures[card] = figure;
    const shown = themed(figure);
    const key = md.byId(`${card}-key`);
    if (key) {
      shown.layout.showlegend = false;
      key.replaceChildren(...shown.data.filter((trace) => trace.showlegend !== false).map(keyEntry));
    }
    md.setProps(`${card}-plot`, { figure: shown });
  };
  md.picture = (card, options) => Plotly.toImage(themed(md.figures[card], options.width), options);
  const replot = () => Object.entries(md.figures).forEach(([card, figure]) => md.plot(card, figure));
  md.on("look", replot);
  md.on("mounted", replot);
  md.on("start", () => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      if (width !== contentRect.width) requestAnimationFrame(replot);
      width = contentRect.width;
    });
    observer.observe(document.querySelector(".results"));
  });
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
