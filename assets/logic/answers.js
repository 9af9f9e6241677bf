// A student's predictions, readings and own words, and the file that is handed in.

/**
 * @typedef {string[][]} Readings Each has its label and its value.
 * @typedef {{name: string, title: string, step: number}} Place
 * @typedef {{question: string, prediction: string, task: string, readings?: Readings, done?: boolean}} Seen
 * @typedef {Place & Partial<Seen> & {before?: Readings, after?: Readings, words?: string}} Answer
 */

/**
 * Add what the page shows now. A prediction stands once the outcome has been seen.
 * @param {Answer} answer @param {Seen} seen @returns {Answer}
 */
export function noted(answer, { question, prediction, task, readings, done }) {
  return {
    ...answer,
    question,
    task,
    prediction: answer.after ? answer.prediction : prediction,
    before: answer.before ?? (done ? undefined : readings),
    after: done ? readings : answer.after,
  };
}

/** @param {Readings | undefined} readings @param {string} otherwise */
const listed = (readings, otherwise) => readings?.map((reading) => reading.join(" = ")).join("; ") ?? otherwise;

/** @param {string} student @param {Answer[]} answers @param {string} date */
export function handIn(student, answers, date) {
  const titles = [...new Set(answers.map((answer) => answer.title))];
  const inOrder = [...answers].sort((a, b) => titles.indexOf(a.title) - titles.indexOf(b.title) || a.step - b.step);
  const steps = inOrder.map((answer) =>
    [
      `${answer.title}, step ${answer.step}`,
      `Question: ${answer.question}`,
      `My prediction: ${answer.prediction}`,
      `Task: ${answer.task}`,
      `Before: ${listed(answer.before, "not read")}`,
      `After: ${listed(answer.after, "not done")}`,
      `In my own words: ${answer.words ?? ""}`,
    ].join("\n"),
  );
  return `${[`Name: ${student}\nDate: ${date}`, ...steps].join("\n\n")}\n`;
}
