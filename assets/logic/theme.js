// A figure in the current look: dark, enlarged, and fitted to its column.

const BESIDE_A_MATRIX = 220; // pixels that the names of its rows and its colour bar take

/** A label's shift grows as a marker does, to keep clear of it. @param {string} [key] @param {string} [parent] */
function growthOf(key, parent) {
  if (key === "xshift" || key === "yshift" || (key === "size" && parent === "marker")) return 1.35;
  if (key === "size" && parent !== "contours") return 1.25;
  return key === "width" && parent === "line" ? 1.8 : 1;
}

/** @param {any} value @param {string} [key] @param {string} [parent] @returns {any} */
function enlarge(value, key, parent) {
  if (Array.isArray(value)) {
    if (parent === "marker" && key === "size") return value.map((size) => size * 1.35);
    return typeof value[0] === "object" && !Array.isArray(value[0])
      ? value.map((item) => enlarge(item, key, parent))
      : value;
  }
  if (key === "title" && parent?.startsWith("yaxis")) return value; // a plot is no taller, so it would be cut
  if (value && typeof value === "object")
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, enlarge(item, name, key)]));
  return typeof value === "number" ? value * growthOf(key, parent) : value;
}

/** A small plot at the side, with upright names, grows until they fit. @param {Dict} layout @param {number} room */
function widenSidePlot({ xaxis, xaxis2 }, room) {
  if (xaxis2?.tickangle !== 0) return;
  const share = Math.min((xaxis2.ticktext.length * 4.1 * xaxis2.tickfont.size) / (room - 80), 0.45);
  const growth = share - (1 - xaxis2.domain[0]);
  if (growth <= 0) return;
  xaxis2.domain[0] -= growth;
  xaxis.domain[1] -= growth;
}

/** Upright names under plots that stand side by side shrink until they part. @param {Dict} layout @param {number} room */
function fitUprightNames(layout, room) {
  for (const axis of [layout.xaxis, layout.xaxis2].filter((one) => one?.tickangle === -90 && one.domain)) {
    const each = ((axis.domain[1] - axis.domain[0]) * (room - BESIDE_A_MATRIX)) / axis.ticktext.length;
    axis.tickfont.size = Math.max(7, Math.min(axis.tickfont.size, 0.95 * each));
  }
}

/**
 * Return a copy. `swaps` maps light colours to dark ones, and `room` is the width in pixels.
 * @param {Dict} figure @param {{swaps: Dict<string> | null, large: boolean, room: number}} look @returns {Dict}
 */
export function themed(figure, { swaps, large, room }) {
  let text = JSON.stringify(figure);
  if (swaps) text = text.replace(/"(#[0-9a-f]{6}|rgba\([\d.,]+\))"/g, (_, light) => `"${swaps[light] ?? light}"`);
  const result = large ? enlarge(JSON.parse(text)) : JSON.parse(text);
  widenSidePlot(result.layout, room);
  fitUprightNames(result.layout, room);
  // Two-line names of motifs are turned where the column is too narrow for them.
  const axis = result.layout.xaxis;
  const fitting = axis.tickangle === 0 ? (room - 80) / axis.ticktext.length / 4.1 : Infinity;
  if (fitting >= 8.5) axis.tickfont.size = Math.min(axis.tickfont.size, fitting);
  else {
    const ticktext = axis.ticktext.map((/** @type {string} */ name) =>
      name
        .replace(/-<br>(?=vory|mond|tivity)/, "")
        .replace(/(?<=[-–])<br>/, "")
        .replace("<br>", " "),
    );
    Object.assign(axis, { tickangle: -50, ticktext, tickfont: { size: 10 } });
  }
  return result;
}
