// Draws the web, or a scene in its place. All handling of dash-cytoscape's quirks is here.
//
// `elements` is only a view of the scenario: dragging rewrites it and drops its classes. So structure and
// positions go through that property, and everything else is set on the live graph after each change.
(() => {
  const MANY_LINKS = 1000; // curved edges are slow past this
  let drawn = { nodes: [], edges: [] };
  let wantsFit = true;

  md.scene = () => ["network", "fit"].map(md.shownPaint).find((paint) => paint.scene) ?? null;

  // Ids never hold a name, and never change their meaning: Cytoscape cannot re-point an edge.
  function elements() {
    const scene = md.scene()?.scene;
    if (scene) {
      return {
        nodes: scene.nodes.map(({ name, x, y }, i) => ({ data: { id: `v${i}`, name }, position: { x, y } })),
        edges: scene.edges.map(({ from, to, ...facts }) => ({ data: { id: `f${from}-${to}`, source: `v${from}`, target: `v${to}`, ...facts } })),
      };
    }
    const { species, links } = md.scenario;
    return {
      nodes: species.map(({ id, name, x, y, cannibal }) => ({ data: { id: `s${id}`, species: id, name, cannibal }, position: { x, y } })),
      edges: links.map(([predator, prey]) => ({ data: { id: `e${predator}-${prey}`, source: `s${prey}`, target: `s${predator}`, link: [predator, prey] } })),
    };
  }

  function stylesheet() {
    const count = drawn.nodes.length;
    const links = drawn.edges.length;
    const big = md.look.presenting ? 1.3 : 1;
    // Sizes are meant in screen pixels at the zoom that fits the web, and grow only slowly on zooming in.
    const unit = big / (md.fittedZoom * Math.max(md.cy.zoom() / md.fittedZoom, 1) ** 0.8);
    const room = Math.min(md.cy.width(), md.cy.height());
    const size = Math.max(9, Math.min(34, room / 4 / big / Math.sqrt(count))) * unit;
    const thin = Math.max(0.5, Math.min(1.5, 12 / Math.sqrt(links))) * unit;
    md.sizes = { size, font: (count > 30 ? 11 : 12) * unit, wrap: 84 * unit };
    const [ink, paper, muted, accent] = ["ink", "paper", "muted", "accent"].map(md.colour);
    const named = { label: "data(name)", "z-index": 5 };
    const strong = (colour, width) => ({ "line-color": colour, "target-arrow-color": colour, width: width * unit, opacity: 1, "z-index": 4, "target-arrow-shape": "triangle", "curve-style": "bezier", "arrow-scale": 1.15 * Math.min(Math.sqrt(unit), 1.25) });
    return [
      ["node", { width: size, height: size, "background-color": paper, "border-width": unit, "border-color": muted, color: ink, "font-size": md.sizes.font, "font-family": getComputedStyle(document.body).fontFamily, "text-valign": "bottom", "text-margin-y": 3 * unit, "text-wrap": "wrap", "text-max-width": md.sizes.wrap, "text-outline-color": paper, "text-outline-width": 2 * unit }],
      ["node[fill]", { "background-color": "data(fill)" }],
      ["node[?side]", named],
      ['node[side = "top"]', { "text-valign": "top", "text-margin-y": -3 * unit }],
      ['node[side = "left"]', { "text-valign": "center", "text-halign": "left", "text-margin-y": 0, "text-margin-x": -4 * unit }],
      ['node[side = "right"]', { "text-valign": "center", "text-halign": "right", "text-margin-y": 0, "text-margin-x": 4 * unit }],
      ["node[?inside]", { ...named, "text-valign": "center", "text-margin-y": 0, "text-outline-width": 0, color: "data(text)", "font-weight": 600, "font-size": Math.min(13 * unit, size * 0.52) }],
      ["node[?cannibal]", { shape: "round-diamond", width: size * 1.2, height: size * 1.2 }],
      ["node[?leading]", { ...named, "border-width": (count > 60 ? 2.5 : 3.5) * unit, "border-color": ink, "font-weight": 700 }],
      ["node[?chosen]", { ...named, "underlay-color": accent, "underlay-opacity": 0.35, "underlay-padding": 7 * unit, "underlay-shape": "ellipse" }],
      ["edge", { width: thin, "line-color": muted, "target-arrow-color": muted, opacity: Math.max(0.1, Math.min(0.6, 4.5 / Math.sqrt(links))), "curve-style": links > MANY_LINKS ? "haystack" : "bezier", "target-arrow-shape": "triangle", "arrow-scale": Math.min(1.1, 0.45 + 6 / Math.sqrt(links)) * Math.sqrt(unit) }],
      ["edge[effect]", { width: (edge) => (0.8 + 3.5 * Math.abs(edge.data("effect"))) * unit, opacity: 0.8, "control-point-step-size": (links > 20 ? 26 : 48) * unit, "arrow-scale": (links > 20 ? 0.8 : 1.4) * Math.sqrt(unit) }],
      ["edge[effect > 0]", { "line-color": md.colour("warm"), "target-arrow-color": md.colour("warm") }],
      ["edge[effect < 0]", { "line-color": accent, "target-arrow-color": accent }],
      ["edge[effect][!sure]", { "line-style": "dashed", opacity: links > 40 ? 0.1 : 0.3, width: unit }],
      ["edge[?leading][^effect]", strong(ink, 2.8)],
      ["edge[?chosen]", strong(accent, 4)],
      ["edge.near[^effect]", strong(accent, 1.6)],
      ["edge.near.food[^effect]", strong(md.colour("good"), 1.6)],
      ["node.near", { "border-color": ink }],
      ["node.hovered", named],
      [".far", { opacity: 0.12 }],
      ["edge.far", { opacity: 0.03 }],
    ].map(([selector, style]) => ({ selector, style }));
  }

  function restyle() {
    md.cy.style(stylesheet());
    md.emit("drawn");
  }

  md.fitGraph = () => {
    const cy = md.cy;
    cy.resize();
    const xs = drawn.nodes.map((node) => node.position.x);
    const ys = drawn.nodes.map((node) => node.position.y);
    const span = (values) => (values.length ? [Math.min(...values), Math.max(...values)] : [500, 500]);
    const [[left, right], [top, bottom]] = [span(xs), span(ys)];
    const [side, end] = drawn.nodes.some((node) => node.data.name.length > 2) ? [125, 105] : [85, 55];
    const room = [(cy.width() - side) / Math.max(right - left, 600), (cy.height() - end) / Math.max(bottom - top, 600)];
    const zoom = (md.fittedZoom = Math.max(Math.min(...room), 0.05));
    cy.viewport({ zoom, pan: { x: cy.width() / 2 + 14 - (zoom * (left + right)) / 2, y: cy.height() / 2 - (zoom * (top + bottom)) / 2 } });
    restyle();
  };
  md.acts.fit = md.fitGraph;

  function settle() {
    md.cy.batch(() => drawn.nodes.forEach((node) => md.cy.$id(node.data.id).position({ ...node.position })));
    if (wantsFit) md.fitGraph();
    else restyle();
    wantsFit = false;
  }

  function draw(how = {}) {
    if (!md.cy || !md.scenario) return;
    const next = elements();
    const isScene = (graph) => graph.nodes[0]?.data.id[0] === "v";
    const moved = isScene(next) !== isScene(drawn) || (isScene(next) && !md.same(next.nodes, drawn.nodes));
    wantsFit ||= Boolean(how.fresh || how.fit) || moved;
    if (md.same(next, drawn) && !wantsFit) return;
    drawn = next;
    dash_clientside.set_props("graph", { elements: structuredClone([...next.nodes, ...next.edges]) });
    const waitFor = (graph) => {
      if (graph !== drawn) return;
      const all = [...graph.nodes, ...graph.edges];
      if (md.cy.elements().length === all.length && all.every(({ data }) => md.cy.hasElementWithId(data.id))) settle();
      else setTimeout(waitFor, 15, graph);
    };
    setTimeout(waitFor, 0, next);
  }

  function connect() {
    md.cy = md.byId("graph")?._cyreg?.cy;
    if (!md.cy) return setTimeout(connect, 20);
    // Cytoscape remembers where it is on the page, and misses the first click once something has moved it.
    md.byId("canvas").addEventListener("mouseenter", () => md.cy.resize());
    new ResizeObserver(() => requestAnimationFrame(md.fitGraph)).observe(md.byId("canvas"));
    let timer;
    md.cy.on("zoom", () => {
      clearTimeout(timer);
      timer = setTimeout(restyle, 150); // more names fit once zoomed in
    });
    md.emit("graph");
    draw();
  }

  md.fittedZoom = 0.6;
  md.on("start", connect);
  md.on("scenario", draw);
  md.on("paint", (slot) => ["network", "fit"].includes(slot) && draw());
  md.on("options", (changed) => changed.some((name) => ["tab", "series_file"].includes(name)) && draw());
  md.on("look", () => md.cy && restyle());
})();
