// The graph as a picture that stands alone: with its trophic axis, its colour bar and its key.

/** @param {string} text */
const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/**
 * @param {string} graph An SVG of the web as it stands in a frame of `width` by `height`.
 * @param {{width: number, height: number, levels: number[], ramp: string[], low: string, high: string,
 *   unnamed?: (Point & {name: string, size: number, ink: string})[], title: string, notes: string[], ink: string, muted: string, paper: string}} about
 */
export function picture(
  graph,
  { width, height, levels, ramp, low, high, title, notes, ink, muted, paper, unnamed = [] },
) {
  /** @param {number} x @param {number} y @param {string} words @param {string} [more] */
  const text = (x, y, words, more = "") => `<text x="${x}" y="${y}" ${more}>${escaped(words)}</text>`;
  // Where a name did not fit, the species is numbered, from the top left, and named in the key.
  const numbered = unnamed.toSorted((a, b) => Math.round(a.y / 20) - Math.round(b.y / 20) || a.x - b.x);
  const key = numbered.map(({ name }, i) => `${i + 1}\u00a0${name}`).join(", ");
  const lines = [...notes, key].flatMap(
    (note) => note.match(new RegExp(`\\S.{0,${Math.floor(width / 7)}}(?= |$)`, "g")) ?? [],
  );
  const left = levels.length ? 40 : 0;
  const total = height + 62 + 15 * lines.length;
  const [own, ownHeight] = ["width", "height"].map(
    (side) => graph.match(new RegExp(`<svg[^>]*\\b${side}="([\\d.]+)`))?.[1],
  );
  const axis = levels.map((y, i) =>
    y > 6 && y < height
      ? `<path d="M${left} ${y}h${width}" stroke="${muted}" stroke-width="0.5" stroke-dasharray="3 4"/>${text(left - 12, y + 4, String(i + 1))}`
      : "",
  );
  const parts = [
    `<linearGradient id="ramp">${ramp.map((colour, i) => `<stop offset="${i / (ramp.length - 1)}" stop-color="${colour}"/>`).join("")}</linearGradient>`,
    `<rect width="100%" height="100%" fill="${paper}"/>`,
    ...axis,
    levels.length ? text(-height / 2, 16, "Trophic level", 'transform="rotate(-90)" text-anchor="middle"') : "",
    `<g transform="translate(${left}) scale(${width / Number(own ?? width)} ${height / Number(ownHeight ?? height)})">${graph}</g>`,
    ...numbered.map((one, i) =>
      text(
        left + one.x,
        one.y,
        String(i + 1),
        `text-anchor="middle" dominant-baseline="central" font-size="${Math.min(12, Math.max(8, 0.7 * one.size))}" fill="${one.ink ?? ink}"`,
      ),
    ),
    text(left + 8, height + 16, title, 'font-weight="bold"'),
    text(left + 52, height + 36, low, 'text-anchor="end"'),
    `<rect x="${left + 58}" y="${height + 26}" width="170" height="12" fill="url(#ramp)" stroke="${muted}" stroke-width="0.5"/>`,
    text(left + 234, height + 36, high),
    ...lines.map((line, i) => text(left + 8, height + 57 + 15 * i, line, `fill="${muted}" font-size="12"`)),
  ];
  const frame = `xmlns="http://www.w3.org/2000/svg" width="${width + left}" height="${total}" font-family="sans-serif" font-size="12" fill="${ink}"`;
  return `<svg ${frame}>${parts.join("")}</svg>`;
}
