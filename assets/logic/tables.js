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

/** @param {Dict} trace Where the colours stand for words, those are given. */
function heatMapRows({ x: columns, y: rows, z, text, meta }) {
  const cells = meta === "words" ? text : z;
  return [...columns.entries()].flatMap(([i, x]) => [...rows.entries()].map(([j, y]) => [x, y, cells[j][i]]));
}

/** @param {Dict} trace A trace on a logarithmic scale holds its true numbers in `meta`. */
function markRows(trace) {
  const xs = trace.meta?.x ?? trace.x;
  const ys = trace.meta?.y ?? trace.y;
  const bars = trace.error_x ?? trace.error_y;
  const rows = [...xs.entries()].map(([i, x]) => {
    const colour = trace.marker?.color?.[i];
    const middle = trace.error_x ? x : ys[i];
    const limits = bars && middle !== null ? [middle - bars.arrayminus[i], middle + bars.array[i]] : [];
    return [x, ys[i], typeof colour === "number" ? colour : null, ...limits];
  });
  return rows.filter(([x]) => x !== null); // a gap in a line
}

/** @param {Dict} trace @param {string} name @returns {unknown[][]} */
function rowsOf(trace, name) {
  if (trace.median) {
    const series = name.split(" (")[0];
    return [...trace.x.entries()].flatMap(([i, x]) =>
      Object.entries(BOX).map(([key, label]) => [`${series}, ${label}`, x, trace[key][i]]),
    );
  }
  return (trace.z ? heatMapRows(trace) : markRows(trace)).map((row) => [name, ...row]);
}

/** @param {Dict} figure Return a header, and one row for each mark. */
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
  /** @type {unknown[][]} */
  const rows = data.flatMap((/** @type {Dict} */ trace) => {
    if (trace.meta === "decoration") return [];
    const panel = stacked && layout[`yaxis${(trace.yaxis ?? "y").slice(1)}`].title.text;
    return rowsOf(trace, panel ? `${panel}: ${trace.name}` : trace.name);
  });
  const used = [...header.keys()].filter((column) => column < 3 || rows.some((row) => (row[column] ?? null) !== null));
  return [header, ...rows].map((row) => used.map((column) => unescaped(row[column])));
}

/**
 * A cell's number to three digits, or all its whole ones. Text that the server has yet to read stays as typed.
 * @param {unknown} value
 */
export function plainNumber(value) {
  if (typeof value !== "number") return String(value ?? "");
  if (value && Math.abs(value) < 1e-7) return value.toExponential(2);
  return value.toLocaleString(
    "en",
    Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}
