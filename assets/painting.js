// Colours the graph and writes its legend: participation, an eigenvector, or a kick as it plays.
(() => {
  const RAMPS = {
    light: { one: ["#f4f6f8", "#fdd49e", "#fc8d59", "#d7301f", "#7f0000"], two: ["#0072b2", "#f4f6f8", "#d55e00"] },
    dark: { one: ["#2a3644", "#6b3f6e", "#c0506a", "#f58b4c", "#ffe08a"], two: ["#5ab4ee", "#2a3644", "#ff8a4c"] },
  };
  let lit = null; // species picked in a table or plot, by their place in the list
  let time = null; // where the kick's playback stands, from 0 to 1
  let player = null;
  let sides = new Map(); // kept while a kick plays, so that names do not jump about

  function shade(ramp, share) {
    const place = Math.min(Math.max(share, 0), 1) * (ramp.length - 1);
    const from = Math.min(Math.floor(place), ramp.length - 2);
    const channel = (colour, i) => parseInt(colour.slice(1 + 2 * i, 3 + 2 * i), 16);
    const rgb = [0, 1, 2].map((i) => Math.round(channel(ramp[from], i) * (from + 1 - place) + channel(ramp[from + 1], i) * (place - from)));
    return { fill: `rgb(${rgb})`, text: 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2] > 140 ? "#111" : "#fff" };
  }

  // What to show, most specific first. `ids` are the nodes that `values` belong to.
  function layer() {
    const scene = md.scene();
    const ids = scene ? scene.scene.nodes.map((_, i) => `v${i}`) : md.scenario.species.map((one) => `s${one.id}`);
    const kick = md.shownPaint("kick");
    if (time !== null && kick.frames) {
      const frame = Math.round(time * (kick.times.length - 1));
      const limit = kick.frames.reduce((most, row) => Math.max(most, ...row.map(Math.abs)), 1e-9);
      return { ids, values: kick.frames[frame], limit, title: `Deviation at time ${Number(kick.times[frame].toPrecision(3))}, as a part of the kick`, passing: true };
    }
    if (md.shownPaint("eigenvector").values) return { ids, ...md.paints.eigenvector, passing: true };
    if (scene) return { ids, ...scene, leaders: scene.members.map((i) => ids[i]) };
    const { motif } = md.scenario;
    const state = md.paints.state ?? {};
    const larger = md.isFresh("ensemble") && md.shownPaint("ensemble");
    const source = larger?.participation ? larger : (md.paints.colours ?? {});
    return {
      ids: (source.ids ?? []).map((id) => `s${id}`),
      values: source.participation?.[motif],
      label: source.label,
      title: `How often in the most reactive ${md.byId(`motif-${motif}`).title.toLowerCase()} motif`,
      leaders: (state.leaders?.[motif] ?? []).map((i) => `s${state.ids[i]}`),
    };
  }

  function paint() {
    if (!md.sizes || !md.scenario) return;
    const { cy } = md;
    const scene = md.scene();
    const { ids, values = [], limit, title, label, leaders = [], passing } = layer();
    const ramp = RAMPS[md.look.dark ? "dark" : "light"][limit ? "two" : "one"];
    const top = limit ?? Math.max(Math.ceil(10 * Math.max(0, ...values) - 1e-9) / 10, 0.1);
    const value = new Map(ids.map((id, i) => [id, values[i]]));
    const outlined = new Set(lit?.map((i) => (scene ? `v${i}` : `s${md.scenario.species[i]?.id}`)) ?? leaders);
    const count = cy.nodes().length;
    const inside = count <= 60 && cy.nodes().every((node) => node.data("name").length <= 2);
    const weight = (node) => (outlined.has(node.id()) && outlined.size <= 6 ? 4 : 0) + (node.data("species") === md.options.selected ? 2 : 0) + Math.abs(value.get(node.id()) ?? 0) / top;
    const ranked = cy.nodes().toArray().sort((a, b) => weight(b) - weight(a));
    const above = (least) => (count <= 20 ? count : ranked.filter((node) => weight(node) > least).length);
    const roomy = count <= 60 || cy.zoom() > 1.5 * md.fittedZoom; // otherwise only notable species are named
    const notable = Math.min(above(0.15), count <= 20 ? count : 10);
    if (!limit || !sides.size) sides = inside ? new Map() : md.placeLabels(ranked, above(1.5), notable, roomy);
    const update = (element, facts) => Object.keys(facts).some((key) => (element.data(key) ?? false) !== (facts[key] ?? false)) && element.data(facts);
    cy.batch(() => {
      cy.nodes().forEach((node) => {
        const x = value.get(node.id());
        const colours = shade(ramp, limit ? 0.5 + (x ?? 0) / limit / 2 : (x ?? 0) / top);
        const reading = x === undefined ? "" : limit ? x.toFixed(2) : `${Math.round(100 * x)}%`;
        update(node, { ...colours, reading, inside, side: sides.get(node.id()) ?? "", leading: outlined.has(node.id()), chosen: !scene && node.data("species") === md.options.selected });
      });
      const chosen = `e${md.options.selected_link?.join("-")}`;
      cy.edges().forEach((edge) => {
        update(edge, { leading: outlined.has(edge.data("source")) && outlined.has(edge.data("target")), chosen: edge.id() === chosen });
      });
    });
    const write = (id, text) => (md.byId(id).textContent = text);
    write("legend-title", title);
    write("legend-low", limit ? `−${top.toFixed(2)}` : "0%");
    write("legend-high", limit ? `+${top.toFixed(2)}` : `${Math.round(100 * top)}%`);
    write("legend-source", passing ? "" : (label ?? ""));
    md.byId("legend-bar").style.background = `linear-gradient(to right, ${ramp})`;
    md.byId("unpaint").hidden = !passing && !lit;
    const { species, links } = md.scenario;
    const diamonds = species.some((one) => one.cannibal) ? " ◇ cannibal." : "";
    const outline = lit ? " Outlined: your pick." : leaders.length ? " Outlined: leading motif." : "";
    write("legend-key", (scene?.scene.key ?? `Arrows run from prey to predator.${diamonds}`) + outline);
    write("web-title", scene?.scene.title ?? md.scenario.title);
    const patches = md.scenario.patches.count > 1 ? `, ${md.scenario.patches.count} patches` : "";
    const connectance = species.length > 2 ? `, connectance ${(links.length / species.length ** 2).toFixed(3)}` : "";
    write("web-facts", scene ? "" : `${species.length} species, ${links.length} link${links.length === 1 ? "" : "s"}${connectance}${patches}`);
    md.byId("web-title").title = scene ? "" : md.scenario.note;
    write("scene-verdict", scene?.verdict ?? "");
    document.body.classList.toggle("scene", Boolean(scene));
    drawLevels();
  }

  // An axis of trophic levels, drawn only while heights still show them.
  function drawLevels() {
    const axis = md.byId("levels");
    axis.replaceChildren();
    const { levels, ids } = md.paints.state ?? {};
    if (!levels || md.scene() || !md.same(ids, md.scenario.species.map((one) => one.id))) return;
    const ys = md.scenario.species.map((one) => one.y);
    const mean = (values) => values.reduce((sum, x) => sum + x, 0) / values.length;
    const [level, y] = [mean(levels), mean(ys)];
    const slope = mean(levels.map((x, i) => (x - level) * (ys[i] - y))) / mean(levels.map((x) => (x - level) ** 2));
    if (!(slope < 0) || levels.some((x, i) => Math.abs(level + (ys[i] - y) / slope - x) > 0.3)) return;
    for (let whole = 1; whole <= Math.min(Math.max(...levels) + 0.05, 12); whole++) {
      const line = axis.appendChild(document.createElement("div"));
      line.textContent = whole === 1 ? "level 1" : whole;
      line.style.top = `${(y + slope * (whole - level)) * md.cy.zoom() + md.cy.pan().y}px`;
    }
  }

  function stop() {
    clearInterval(player);
    player = null;
    md.setProps("play", { children: "Play" });
  }
  md.acts.play = () => {
    if (player) return stop();
    if (time === null || time >= 1) time = 0;
    md.setProps("play", { children: "Pause" });
    md.byId("canvas").scrollIntoView({ block: "nearest", behavior: "smooth" });
    player = setInterval(() => {
      time = Math.min(time + 0.01, 1);
      md.setProps("kick-time", { value: Math.round(100 * time) });
      paint();
      if (time >= 1) stop();
    }, 70);
  };
  md.acts.light = ({ members }) => {
    lit = members;
    paint();
  };
  md.acts.unpaint = () => {
    if (player) stop();
    if (time !== null) md.setProps("kick-time", { value: 0 });
    [lit, time] = [null, null];
    md.setOptions({ mode: null });
    paint();
  };

  md.on("time", (at) => {
    time = at;
    paint();
  });
  md.on("graph", () => md.cy.on("viewport", drawLevels));
  md.on("scenario", () => {
    lit = null;
    paint();
  });
  md.on("options", (changed) => {
    if (changed.some((name) => ["tab", "response_view", "matrix_file"].includes(name))) md.acts.unpaint();
    else if (changed.some((name) => ["mode", "selected", "selected_link"].includes(name))) paint();
  });
  md.on("paint", (slot) => ["state", "colours", "ensemble", "eigenvector", "kick", "network", "fit"].includes(slot) && paint());
  md.on("drawn", paint);
})();
