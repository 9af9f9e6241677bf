import assert from "node:assert/strict";
import { test } from "node:test";
import { handIn, noted } from "../../assets/logic/answers.js";

const place = { name: "pond", title: "A pond", step: 1 };
const asked = { question: "Who gains?", task: "Fish it." };

test("a prediction can change until the outcome is seen, and the first readings stay", () => {
  let answer = noted(place, { ...asked, prediction: "Pike", readings: [["Links", "3"]], done: false });
  answer = noted(answer, { ...asked, prediction: "Roach", readings: [["Links", "4"]], done: false });
  answer = noted(answer, { ...asked, prediction: "Roach", readings: [["Links", "2"]], done: true });
  answer = noted(answer, { ...asked, prediction: "Algae", readings: [["Links", "3"]], done: false });
  assert.match(handIn("S", [answer], "today"), /My prediction: Roach\n.*\nBefore: Links = 3\nAfter: Links = 2\n/);
});

test("steps are handed in in their order, and one that was skipped says so", () => {
  const answers = [2, 1].map((step) => noted({ ...place, step }, { ...asked, prediction: "Pike" }));
  assert.match(handIn("S", answers, "today"), /step 1.*After: not done.*step 2/s);
});
