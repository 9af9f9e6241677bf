// How nodes and edges look. Sizes are meant in screen pixels, and `unit` is one of those on the graph.
import { colour } from "./dom.js";

const MANY_LINKS = 1000; // curved edges are slow past this

/** A picture of a number, since a node has one label only. @param {number} number @param {string} ink */
function numeral(number, ink) {
  const text = `<text x="24" y="37" text-anchor="middle" font-family="sans-serif" font-size="36" font-weight="700" fill="${ink}">${number}</text>`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="48" height="48">${text}</svg>`;
  return `data:image/svg+xml,${encodeURIComponent(svg)}`;
}

/** @param {{count: number, links: number, unit: number, size: number, font: number, wrap: number}} sizes */
export function stylesheet({ count, links, unit, size, font, wrap }) {
  const thin = Math.max(0.5, Math.min(1.5, 12 / Math.sqrt(links))) * unit;
  const [ink, paper, muted, accent, warm, good, spot] = ["ink", "paper", "muted", "accent", "warm", "good", "spot"].map(
    colour,
  );
  const named = { label: "data(label)", "z-index": 5 };
  /** @param {string} shade */
  const tinted = (shade) => ({ "line-color": shade, "target-arrow-color": shade });
  /** @param {string} shade @param {number} width */
  const strong = (shade, width) => ({
    ...tinted(shade),
    width: width * unit,
    opacity: 1,
    "z-index": 4,
    "curve-style": "bezier",
    "arrow-scale": 1.15 * Math.min(Math.sqrt(unit), 1.25),
  });
  /** @param {Cy} node */
  const across = (node) => size * (node.data("scale") || 1) * (node.data("cannibal") ? 1.2 : 1);
  const ring = (count > 60 ? 2.5 : 3.5) * unit;
  /** Half of a ring lies inside its node, where it would cover the colour and the label. @param {Cy} node */
  const ringed = (node) => across(node) + ring;
  const text = {
    color: ink,
    "font-size": font,
    "font-family": getComputedStyle(document.body).fontFamily,
    "text-wrap": "wrap",
    "text-max-width": wrap,
    "text-outline-color": paper,
    "text-outline-width": 2 * unit,
  };
  return Object.entries({
    node: {
      ...text,
      width: across,
      height: across,
      "background-color": paper,
      "border-width": unit,
      "border-color": muted,
      "text-valign": "bottom",
      "text-margin-y": 3 * unit,
    },
    "node[?fill]": { "background-color": "data(fill)" },
    "node[?side]": named,
    'node[side = "top"]': { "text-valign": "top", "text-margin-y": -3 * unit },
    'node[side = "left"]': {
      "text-valign": "center",
      "text-halign": "left",
      "text-margin-y": 0,
      "text-margin-x": -4 * unit,
    },
    'node[side = "right"]': {
      "text-valign": "center",
      "text-halign": "right",
      "text-margin-y": 0,
      "text-margin-x": 4 * unit,
    },
    "node[?inside]": {
      ...named,
      "text-valign": "center",
      "text-margin-y": 0,
      "text-outline-width": 0,
      color: "data(text)",
      "font-weight": 600,
      "font-size": Math.min(13 * unit, size * 0.52),
    },
    "node[?cannibal]": { shape: "diamond" }, // the SVG export draws rounded polygons wrongly
    "node[?pool]": { shape: "round-rectangle" },
    "node[?unsure]": { "background-opacity": 0.3, "border-style": "dotted" },
    "node[?added]": { "outline-width": 2.5 * unit, "outline-color": good, "outline-offset": 2 * unit },
    "node[?gone]": {
      "border-style": "dashed",
      "border-width": 1.5 * unit,
      "background-opacity": 0,
      color: muted,
      "font-style": "italic",
      events: "no",
    },
    "node[spot > 1]": {
      "outline-width": 2.5 * unit,
      "outline-color": spot,
      "outline-offset": unit,
      "font-weight": 700,
      "z-index": 6,
    },
    "node[?numeral]": {
      "background-image": (/** @type {Cy} */ node) => numeral(node.data("spot"), node.data("text")),
      "background-fit": "contain",
    },
    "node[?aside]": { opacity: 0.3 },
    "node[?leading]": {
      "border-width": ring,
      "border-color": ink,
      width: ringed,
      height: ringed,
      "font-weight": 700,
      "z-index": 6, // so that its name lies over its neighbours
    },
    "node[?chosen]": {
      ...named,
      "underlay-color": accent,
      "underlay-opacity": 0.35,
      "underlay-padding": 7 * unit,
      "underlay-shape": "ellipse",
    },
    edge: {
      ...tinted(muted),
      width: thin,
      opacity: Math.max(0.1, Math.min(0.6, 4.5 / Math.sqrt(links))),
      "curve-style": links > MANY_LINKS ? "haystack" : "bezier",
      "target-arrow-shape": "triangle",
      "arrow-scale": Math.min(1.1, 0.45 + 6 / Math.sqrt(links)) * Math.sqrt(unit),
    },
    "edge[?strength]": {
      opacity: (/** @type {Cy} */ edge) => 0.03 + 0.6 * edge.data("strength"),
      width: (/** @type {Cy} */ edge) => thin * (1 + 1.5 * edge.data("strength")),
    },
    "edge[?scale]": {
      width: (/** @type {Cy} */ edge) => edge.data("scale") * unit,
      "arrow-scale": 0.6 * Math.sqrt(unit),
    },
    "edge[effect]": {
      width: (/** @type {Cy} */ edge) => (0.8 + 3.5 * Math.abs(edge.data("effect"))) * unit,
      opacity: 0.8,
      "control-point-step-size": (links > 20 ? 26 : 48) * unit,
      "arrow-scale": (links > 20 ? 0.8 : 1.4) * Math.sqrt(unit),
    },
    "edge[effect > 0]": tinted(warm),
    "edge[effect < 0]": tinted(accent),
    "edge[effect][!sure]": { "line-style": "dashed", opacity: links > 40 ? 0.1 : 0.3, width: unit },
    "edge[?added]": { ...tinted(good), opacity: links > 100 ? 0.4 : 1 },
    "edge[?gone]": { "line-style": "dashed", events: "no" },
    "edge[?aside]": { opacity: 0.05 },
    "edge[spot > 1]": strong(spot, 2),
    "edge[?leading][^effect]": strong(ink, 2.8),
    "edge[?chosen]": strong(accent, 4),
    "edge.near[^effect]": strong(accent, 1.6),
    "edge.near.food[^effect]": strong(good, 1.6),
    "edge.near[?strength]": {
      opacity: (/** @type {Cy} */ edge) => Math.min(0.3 + 4 * edge.data("strength"), 1),
      width: (/** @type {Cy} */ edge) => (0.8 + 4 * edge.data("strength")) * unit,
    },
    "node.near": { "border-color": ink },
    "node.hovered": named,
    "edge[?grows][^effect]": {
      ...strong(good, 2),
      "line-style": "dashed", // Cytoscape's own dots do not grow with the zoom, and run together
      "line-dash-pattern": [2 * unit, 4 * unit],
      "target-arrow-shape": "chevron",
      "arrow-scale": 0.9 * Math.sqrt(unit),
      "curve-style": "unbundled-bezier",
      "control-point-distances": 22 * unit,
      events: "no",
    },
    ".far": { opacity: 0.35 },
    "edge.far": { opacity: 0.04 },
    "[?absent]": { display: "none" },
  }).map(([selector, style]) => ({ selector, style }));
}
