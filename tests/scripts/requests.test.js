import assert from "node:assert/strict";
import { test } from "node:test";
import { InTurn, insist, Newest } from "../../assets/logic/requests.js";

const turn = () => new Promise(setImmediate);

function asking(t, signal) {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const seen = { tries: [], troubles: [], replies: [] };
  const send = (own) => new Promise((resolve, reject) => seen.tries.push({ resolve, reject, own }));
  insist(send, { patience: 5000, troubled: (late) => seen.troubles.push(late), signal }).then((reply) =>
    seen.replies.push(reply),
  );
  return seen;
}

test("a dropped question is put again", async (t) => {
  const { tries, troubles, replies } = asking(t);
  tries[0].reject();
  await turn();
  t.mock.timers.tick(1000);
  tries[1].resolve("answer");
  await turn();
  assert.deepEqual([troubles, replies], [[false], ["answer"]]);
});

test("a late reply still counts, and its repeat does not", async (t) => {
  const { tries, troubles, replies } = asking(t);
  t.mock.timers.tick(5000);
  tries[0].resolve("late");
  tries[1].resolve("repeated");
  await turn();
  t.mock.timers.tick(1e6);
  assert.deepEqual([troubles, replies, tries.length], [[true], ["late"], 2]);
  assert.ok(tries[1].own.aborted);
});

test("a newer question silences the one before", async (t) => {
  const newest = new Newest();
  const { tries, replies } = asking(t, newest.next());
  newest.next();
  tries[0].resolve("old");
  await turn();
  t.mock.timers.tick(1e6);
  assert.deepEqual([replies, tries.length], [[], 1]);
});

test("changes run in order, past one that breaks", async (t) => {
  t.mock.method(console, "error", () => {});
  const [done, queue] = [[], new InTurn(() => {})];
  queue.add(() => turn().then(() => done.push("slow")));
  queue.add(() => Promise.reject(new Error("broken")));
  queue.add(() => done.push("quick"));
  assert.deepEqual(done, []);
  await turn();
  await turn();
  assert.deepEqual([done, queue.busy], [["slow", "quick"], false]);
});
