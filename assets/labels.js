// Decides which names fit on the graph, and on which side of each node.
(() => {
  const SIDES = { bottom: [0, 1], top: [0, -1], right: [1, 0], left: [-1, 0] };
  const ruler = document.createElement("canvas").getContext("2d");
  const overlap = (a, b) => Math.abs(a.x - b.x) < (a.w + b.w) / 2 && Math.abs(a.y - b.y) < (a.h + b.h) / 2;

  // The size of a name as Cytoscape will wrap it.
  function measure(name, { font, wrap }) {
    const lines = [];
    for (const word of name.split(" ")) {
      if (lines.length && ruler.measureText(`${lines.at(-1)} ${word}`).width <= wrap) lines.push(`${lines.pop()} ${word}`);
      else lines.push(word);
    }
    return { w: Math.max(...lines.map((line) => ruler.measureText(line).width)) + font / 3, h: 1.05 * font * lines.length };
  }

  // `ranked` lists nodes, most important first. The first `must` are named whatever it costs, and the first
  // `should` may cover a lesser node; the rest are tried only with `all`. Returns a side for each node that is named.
  md.placeLabels = (ranked, must, should, all) => {
    const { font, size } = md.sizes;
    ruler.font = `600 ${font}px ${getComputedStyle(document.body).fontFamily}`;
    const view = md.cy.extent();
    const discs = ranked.map((node) => ({ ...node.position(), w: 0.9 * size, h: 0.9 * size }));
    const taken = [];
    const sides = new Map();
    (all ? ranked : ranked.slice(0, Math.max(must, should))).forEach((node, rank) => {
      const { w, h } = measure(node.data("name"), md.sizes);
      const { x, y } = discs[rank];
      const options = Object.entries(SIDES).map(([side, [dx, dy]]) => {
        const box = { side, w, h, x: x + (dx * (w + 1.3 * size)) / 2, y: y + (dy * (h + 1.3 * size)) / 2 };
        const outside = box.x - w / 2 < view.x1 || box.x + w / 2 > view.x2;
        const covers = discs.reduce((sum, disc, other) => sum + (overlap(box, disc) ? (other < should ? 20 : 1) : 0), 0);
        return { ...box, cost: covers + 20 * outside + 40 * taken.filter((other) => overlap(box, other)).length };
      });
      // Arrowheads arrive from below, so a consumer's name goes above if it can.
      if (node.indegree()) options.unshift(...options.splice(1, 1));
      const best = options.reduce((a, b) => (b.cost < a.cost ? b : a));
      if (rank >= must && best.cost >= (rank < should ? 20 : 1)) return;
      taken.push(best);
      sides.set(node.id(), best.side);
    });
    return sides;
  };
})();
