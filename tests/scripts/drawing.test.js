import assert from "node:assert/strict";
import { test } from "node:test";
import { placeLabels, wrapped } from "../../assets/logic/labels.js";
import { bestMatch } from "../../assets/logic/names.js";
import { picture } from "../../assets/logic/picture.js";
import { levelHeights, logShares } from "../../assets/logic/scales.js";
import { csv, numbers } from "../../assets/logic/tables.js";

const node = (id, x, y, eats = false) => ({ id, x, y, eats, size: 10, label: () => ({ w: 60, h: 12 }) });
const rules = { must: 0, should: 0, most: 99, left: -500, right: 500 };

test("a name goes below a producer, above a consumer, and away from an edge", () => {
  const sides = placeLabels([node("a", 0, 0), node("b", 200, 0, true), node("c", 495, 0)], rules);
  assert.deepEqual([...sides.values()], ["bottom", "top", "left"]);
});

test("in a crowd the most involved are named whatever it costs", () => {
  const crowd = Array.from({ length: 49 }, (_, i) =>
    node(`n${i}`, 11 * ((i + 3) % 7), 11 * (Math.floor(i / 7 + 3) % 7)),
  );
  assert.ok(!placeLabels(crowd, rules).has("n0"));
  const sides = placeLabels(crowd, { ...rules, must: 6 });
  assert.ok(crowd.slice(0, 6).every(({ id }) => sides.has(id)));
  assert.ok(sides.size < 30);
  assert.ok(!placeLabels(crowd, { ...rules, must: 6, sure: 1 }).has("n1"));
});

test("a name is not put where it could be taken for a neighbour's", () => {
  const neighbour = node("b", 36, -12); // just beside where a's name would go, above it
  assert.equal(placeLabels([node("a", 0, 0, true), neighbour], rules).get("a"), "bottom");
});

test("a name gives up its place to one that has no other", () => {
  const walls = [node("left", -40, 28), node("right", 40, 28), node("below", 0, 41)];
  const sides = placeLabels([node("a", 0, 0), node("b", 0, 28), ...walls], { ...rules, must: 2, should: 5 });
  assert.deepEqual([sides.get("a"), sides.get("b")], ["top", "top"]);
});

test("a picture has room for its whole key, which names only the species in the frame", () => {
  const unnamed = [100, 900].map((x) => ({ x, y: 50, name: `At ${x} <m>`, size: 10, ink: "#000" }));
  const notes = ["a long note ".repeat(20)];
  const about = { width: 300, height: 200, levels: [], ramp: [], low: "0%", high: "9%", title: "T", notes, unnamed };
  const svg = picture("<svg></svg>", { ...about, ink: "#000", muted: "#555", paper: "#fff" });
  const lowest = Math.max(...[...svg.matchAll(/<text[^>]* y="(\d+)"/g)].map((found) => Number(found[1])));
  assert.ok(lowest < Number(svg.match(/height="(\d+)"/)[1]));
  assert.match(svg, /At 100 &lt;m&gt;/);
  assert.doesNotMatch(svg, /At 900|9%/);
});

test("a long name wraps between words", () => {
  assert.deepEqual(
    wrapped("Other small fish", { font: 3, wrap: 11 }, (text) => text.length),
    { w: 12, h: 1.05 * 3 * 2 },
  );
});

test("a species is found despite case, accents and underscores", () => {
  const names = ["Gadus_morhua juv", "Gadus_morhua", "Adélie penguin"];
  const found = ["gadus morhua", "Gadus mor", "adelie", "peng", "pike", " "].map((typed) => bestMatch(names, typed));
  assert.deepEqual(found, [1, 0, 2, 2, -1, -1]);
});

test("sizes are logarithmic, and trophic levels are drawn only while heights show them", () => {
  assert.deepEqual(logShares([1, 4, 16, undefined]), [0, 0.5, 1, 0]);
  assert.deepEqual(levelHeights([1, 2, 3], [300, 200, 100]).map(Math.round), [300, 200, 100]);
  assert.deepEqual(levelHeights([1, 2, 3], [200, 0, 100]), []);
});

test("a figure's table has its error bars, and names cannot run as formulas", () => {
  const layout = { xaxis: { title: { text: "φ" } }, yaxis: { title: { text: "Rate" } } };
  const data = [{ name: "=1+1", x: [1], y: [5], error_y: { array: [2], arrayminus: [1] } }];
  assert.equal(csv(numbers({ data, layout })), `"series","φ","Rate","low","high"\n"'=1+1",1,5,4,7\n`);
});
