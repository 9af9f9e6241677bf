// From numbers to colours, sizes and heights.

const EQUAL_CONTRAST = 0.19; // the luminance against which black and white read equally well, by WCAG

// Red is kept for amplification. Other amounts are blue, and changes run from blue to orange.
export const RAMPS = {
  light: {
    blame: ["#f4f6f8", "#fdd49e", "#fc8d59", "#d7301f", "#7f0000"],
    amount: ["#f4f6f8", "#9ecae1", "#3182bd", "#08306b"],
    change: ["#0072b2", "#f4f6f8", "#d55e00"],
  },
  dark: {
    blame: ["#2a3644", "#6b3a45", "#b23f3a", "#f0503c", "#ff8a75"],
    amount: ["#2a3644", "#2b5f8a", "#4a9fdb", "#bfe3ff"],
    change: ["#5ab4ee", "#2a3644", "#ff8a4c"],
  },
};

/**
 * Return the colour at a share of the way along a ramp, and a colour for text on it.
 * @param {string[]} ramp @param {number} share
 */
export function shade(ramp, share) {
  const place = Math.min(Math.max(share, 0), 1) * (ramp.length - 1);
  const from = Math.min(Math.floor(place), ramp.length - 2);
  /** @param {number} stop @param {number} i */
  const channel = (stop, i) => Number.parseInt(ramp[stop].slice(1 + 2 * i, 3 + 2 * i), 16);
  const rgb = [0, 1, 2].map((i) =>
    Math.round(channel(from, i) * (from + 1 - place) + channel(from + 1, i) * (place - from)),
  );
  const [red, green, blue] = rgb.map((level) => (level / 255) ** 2.2);
  const luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  return { fill: `rgb(${rgb})`, text: luminance > EQUAL_CONTRAST ? "#111" : "#fff" };
}

/**
 * Place positive amounts between 0 and 1 by their logarithms. One that is missing gets 0.
 * @param {(number | undefined)[]} amounts
 */
export function logShares(amounts) {
  const logs = amounts.map((amount) => Math.log(amount ?? 0));
  const known = logs.filter(Number.isFinite);
  const low = known.reduce((a, b) => Math.min(a, b), Infinity);
  const high = known.reduce((a, b) => Math.max(a, b), -Infinity);
  return logs.map((log) => {
    if (!Number.isFinite(log)) return 0;
    return high > low ? (log - low) / (high - low) : 0.5;
  });
}

/**
 * Return the height of each whole trophic level, or none if the species' heights no longer show their levels.
 * @param {number[]} levels @param {number[]} heights
 */
export function levelHeights(levels, heights) {
  /** @param {number[]} values */
  const mean = (values) => values.reduce((sum, x) => sum + x, 0) / values.length;
  const level = mean(levels);
  const y = mean(heights);
  const slope = mean(levels.map((x, i) => (x - level) * (heights[i] - y))) / mean(levels.map((x) => (x - level) ** 2));
  if (!(slope < 0) || levels.some((x, i) => Math.abs(level + (heights[i] - y) / slope - x) > 0.3)) return [];
  return Array.from({ length: Math.min(Math.max(...levels) + 0.05, 12) }, (_, i) => y + slope * (i + 1 - level));
}
