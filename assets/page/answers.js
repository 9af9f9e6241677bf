// What a student has answered in the lessons. It stays in this browser until they download it.
import { handIn, noted } from "../logic/answers.js";
import { acts } from "./acts.js";
import { button, byId, element, toast, trouble } from "./dom.js";
import { setOptions } from "./options.js";
import { isFresh } from "./slots.js";
import { emit, local, on, state } from "./state.js";

const UNKEPT = "This browser's storage is full or switched off. Download your answers, under Hand in, before a reload.";

/** @typedef {{student: string, steps: Dict<import("../logic/answers.js").Answer>}} Answers */

/** @type {Answers | null} Those that the storage had no room for. */ let unkept = null;
/** @type {import("../logic/answers.js").Place | null} The step that the box for words belongs to. */ let shown = null;
const words = element("textarea", { rows: 2 });
const standing = element("p", { className: "hint" });
const student = element("input", { type: "text", autocomplete: "off" });

/** They are read anew each time, since another tab may have added to them. @returns {Answers} */
const answers = () => unkept ?? local.read("answers") ?? { student: "", steps: {} };
/** @param {import("../logic/answers.js").Place} place */
const keyOf = ({ name, step }) => `${name} ${step}`;

/** @param {Answers} all */
function keep(all) {
  unkept = local.write("answers", all) ? null : all;
  trouble("answers", unkept ? UNKEPT : null);
}

/** @param {(answer: import("../logic/answers.js").Answer) => import("../logic/answers.js").Answer} change */
function amend(change) {
  if (!shown) return;
  const all = answers();
  keep({ ...all, steps: { ...all.steps, [keyOf(shown)]: change(all.steps[keyOf(shown)] ?? shown) } });
}

/** A step that was done before shows its words again, and says which prediction stands. */
function follow() {
  const { place, answer } = state.paints.lesson;
  shown = place ?? null;
  if (answer) amend((earlier) => noted(earlier, answer));
  const now = shown && answers().steps[keyOf(shown)];
  byId("lesson-words").hidden = !now?.after;
  standing.textContent =
    now?.prediction === answer?.prediction ? "" : `You hand in your first prediction: ${now?.prediction}`;
  if (words.value !== (now?.words ?? "")) words.value = now?.words ?? "";
}

function download() {
  const all = answers();
  const steps = Object.values(all.steps);
  if (!steps.length) return toast("There is nothing to hand in yet. Open a lesson, and make a prediction.", true);
  const name = ["answers", ...(all.student.match(/[\p{L}\p{N}]+/gu) ?? [])].join("-");
  emit("download", `${name}.txt`, handIn(all.student, steps, new Date().toLocaleString()));
}

function forget() {
  if (!confirm("Delete your name and all your answers from this browser?")) return;
  keep({ student: "", steps: {} });
  student.value = words.value = "";
  setOptions({ lesson: null });
}

export function startAnswers() {
  student.value = answers().student;
  student.oninput = () => keep({ ...answers(), student: student.value });
  words.oninput = () => amend((earlier) => ({ ...earlier, words: words.value }));
  byId("lesson-words").hidden = true;
  byId("lesson-words").append(standing, element("label", {}, "Explain it in your own words", words));
  byId("lesson-hand-in").append(
    element("label", {}, "Your name", student),
    button("Download my answers", "small", "hand-in", {}),
    button("Forget them", "small", "forget-answers", {}),
  );
  on("paint", (slot) => slot === "lesson" && isFresh(slot) && follow());
  acts["hand-in"] = download;
  acts["forget-answers"] = forget;
}
