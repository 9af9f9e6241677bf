// The graph as a picture that stands alone: with its trophic axis, its colour bar and its key.

/** @param {string} text */
const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/**
 * @param {string} graph An SVG of the web as it stands in a frame of `width` by `height`. An empty `ramp` is no colour bar.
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
  const inFrame = unnamed.filter(({ x, y }) => x >= 0 && x <= width && y >= 0 && y <= height);
  const numbered = [...inFrame].sort((a, b) => Math.round(a.y / 20) - Math.round(b.y / 20) || a.x - b.x);
  const key = numbered.map(({ name }, i) => `${i + 1}\u00a0${name}`).join(", ");
  /** @param {string} words @param {number} letter Its usual width, in pixels. */
  const broken = (words, letter) => {
    const most = Math.floor((width - 16) / letter);
    return words.match(new RegExp(`\\S.{0,${most}}(?= |$)|\\S.{0,${most}}`, "g")) ?? [];
  };
  const heading = broken(title, 7.8);
  const lines = [...notes, key].flatMap((note) => broken(note, 7));
  const barTop = height + 11 + 15 * heading.length;
  const notesTop = barTop + (ramp.length ? 31 : 11);
  const left = levels.length ? 40 : 0;
  const total = notesTop + 5 + 15 * lines.length;
  const [own, ownHeight] = ["width", "height"].map(
    (side) => graph.match(new RegExp(`<svg[^>]*\\b${side}="([\\d.]+)`))?.[1],
  );
  const axis = levels.map((y, i) =>
    y > 6 && y < height
      ? `<path d="M${left} ${y}h${width}" stroke="${muted}" stroke-width="0.5" stroke-dasharray="3 4"/>${text(left - 12, y + 4, String(i + 1))}`
      : "",
  );
  const bar = [
    text(left + 52, barTop + 10, low, 'text-anchor="end"'),
    `<rect x="${left + 58}" y="${barTop}" width="170" height="12" fill="url(#ramp)" stroke="${muted}" stroke-width="0.5"/>`,
    text(left + 234, barTop + 10, high),
  ];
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
    ...heading.map((line, i) => text(left + 8, height + 16 + 15 * i, line, 'font-weight="bold"')),
    ...(ramp.length ? bar : []),
    ...lines.map((line, i) => text(left + 8, notesTop + 15 * i, line, `fill="${muted}" font-size="12"`)),
  ];
  const frame = `xmlns="http://www.w3.org/2000/svg" width="${width + left}" height="${total}" font-family="sans-serif" font-size="12" fill="${ink}"`;
  return `<svg ${frame}>${parts.join("")}</svg>`;
}
