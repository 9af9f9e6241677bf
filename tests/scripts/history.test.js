import assert from "node:assert/strict";
import { test } from "node:test";
import { History } from "../../assets/logic/history.js";

test("undo and redo retrace the steps, and a change ends the future", () => {
  const history = new History();
  history.record("a");
  history.record("b");
  assert.equal(history.travel("undo", "c"), "b");
  assert.equal(history.travel("redo", "b"), "c");
  history.travel("undo", "c");
  history.record("b");
  assert.equal(history.travel("redo", "d"), undefined);
  assert.deepEqual(history.past, ["a", "b"]);
});

test("a drag is one step, until it pauses", () => {
  const history = new History();
  for (const time of [1000, 1100, 1200, 5000]) history.record(time, "slider", time);
  assert.deepEqual(history.past, [1000, 5000]);
});

test("only the last hundred steps are kept", () => {
  const history = new History();
  for (let i = 0; i < 150; i++) history.record(i);
  assert.deepEqual([history.past.length, history.past[0]], [100, 50]);
});

test("one drag is one step, however slowly it goes", () => {
  const history = new History();
  history.record("before", "phi", 1000, 900);
  history.record("half way", "phi", 9000, 900);
  history.record("dropped", "phi", 20_000, 19_900);
  assert.deepEqual(history.past, ["before", "dropped"]);
});
