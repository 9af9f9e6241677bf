// A figure's numbers as CSV.

const BOX = { lowerfence: "5%", q1: "25%", median: "median", q3: "75%", upperfence: "95%" };

/**
 * Text is quoted, and kept from running as a formula.
 * @param {unknown} value
 */
const cell = (value) =>
  typeof value === "string" ? `"${value.replace(/^(?='*[=+\-@])/, "'").replaceAll('"', '""')}"` : (value ?? "");

/** @param {unknown[][]} rows */
export const csv = (rows) => `${rows.map((row) => row.map(cell).join(",")).join("\n")}\n`;

/** @param {unknown} value */
const unescaped = (value) =>
  typeof value === "string"
    ? value.replaceAll("<br>", "; ").replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&")
    : value;

/**
 * One row for each mark. A trace on a logarithmic scale holds its true numbers in `meta`.
 * @param {Dict} figure
 */
export function numbers({ data, layout }) {
  const stacked = "yaxis2" in layout && !("xaxis2" in layout);
  const isMatrix = data.some((/** @type {Dict} */ trace) => trace.z);
  /** @param {"x" | "y"} axis An axis of names has no title of its own. */
  const title = (axis) => {
    const named = data.some((/** @type {Dict} */ trace) => typeof trace[axis]?.[0] === "string");
    const untitled = isMatrix ? { x: "column", y: "row" }[axis] : "name";
    return layout[`${axis}axis`].title.text.replace(", log scale", "") || (named || isMatrix ? untitled : "value");
  };
  const header = [
    "series",
    title("x"),
    stacked ? "value" : title("y"),
    isMatrix ? "value" : "colour value",
    "low",
    "high",
  ];
  /** @type {unknown[][]} */ const rows = [];
  for (const trace of data) {
    if (trace.meta === "decoration") continue;
    const panel = stacked && layout[`yaxis${(trace.yaxis ?? "y").slice(1)}`].title.text;
    const name = panel ? `${panel}: ${trace.name}` : trace.name;
    const [xs, ys, bars] = [trace.meta?.x ?? trace.x, trace.meta?.y ?? trace.y, trace.error_x ?? trace.error_y];
    for (const [i, x] of xs.entries()) {
      const middle = trace.error_x ? x : ys?.[i];
      const limits = bars && middle !== null ? [middle - bars.arrayminus[i], middle + bars.array[i]] : [];
      if (trace.z) for (const [j, y] of ys.entries()) rows.push([name, x, y, trace.z[j][i]]);
      else if (trace.median)
        for (const [key, label] of Object.entries(BOX))
          rows.push([`${name.split(" (")[0]}, ${label}`, x, trace[key][i]]);
      else if (x !== null)
        rows.push([
          name,
          x,
          ys[i],
          typeof trace.marker?.color?.[i] === "number" ? trace.marker.color[i] : null,
          ...limits,
        ]);
    }
  }
  const used = [...header.keys()].filter((column) => column < 3 || rows.some((row) => (row[column] ?? null) !== null));
  return [header, ...rows].map((row) => used.map((column) => unescaped(row[column])));
}
