import assert from "node:assert/strict";
import { test } from "node:test";
import { Recent, Shelf, upgraded, upgradedOptions } from "../../assets/logic/storage.js";

function recentWithRoomFor(most) {
  const held = new Map();
  const storage = {
    get length() {
      return held.size;
    },
    key: (i) => [...held.keys()][i],
    getItem: (key) => held.get(key) ?? null,
    removeItem: (key) => held.delete(key),
    setItem(key, value) {
      if (!held.has(key) && held.size >= most) throw new Error("full");
      held.set(key, value);
    },
  };
  let count = 0;
  return new Recent(new Shelf(() => storage), () => `id${count++}`);
}

const titles = (recent) => recent.list().map((entry) => entry.title);

test("two tabs that edit the same work both keep theirs", () => {
  const recent = recentWithRoomFor(9);
  const shared = recent.keep({ title: "start" }, null, true, 1);
  recent.keep({ title: "first tab" }, shared, true, 2);
  recent.keep({ title: "second tab" }, shared, true, 3);
  assert.deepEqual(titles(recent), ["second tab", "first tab"]);
});

test("only what was never edited gives way when storage is full", () => {
  const recent = recentWithRoomFor(2);
  recent.keep({ title: "edited" }, null, true, 1);
  recent.keep({ title: "opened" }, null, false, 2);
  assert.ok(recent.keep({ title: "new" }, null, true, 3));
  assert.equal(recent.keep({ title: "too many" }, null, true, 4), null);
  assert.deepEqual(titles(recent), ["new", "edited"]);
});

test("storage that is switched off holds nothing and throws nothing", () => {
  const shelf = new Shelf(() => {
    throw new Error("denied");
  });
  assert.deepEqual([shelf.write("a", 1), shelf.read("a"), shelf.keys()], [false, null, []]);
});

test("an older scenario takes the new defaults, and a newer one is not opened", () => {
  const blank = {
    scenario: { version: 2, rates: "generic", transect: { graded: true }, press: { more: [] }, budget: { error: 0 } },
    species: { living: true },
  };
  const old = {
    version: 1,
    species: [{ id: 4 }],
    links: [],
    ranges: {},
    transect: { points: 3 },
    press: { kind: "gone" },
  };
  assert.deepEqual(upgraded(old, blank), {
    ...old,
    version: 2,
    rates: "generic",
    species: [{ id: 4, living: true }],
    transect: { graded: true, points: 3 },
    press: { more: [], kind: "gone" },
    budget: { error: 0 },
  });
  for (const other of [{ ...old, version: 3 }, null, "text"]) assert.equal(upgraded(other, blank), null);
  assert.deepEqual(upgradedOptions({ observation_noise: true }), { observation_noise: "yes" });
});
