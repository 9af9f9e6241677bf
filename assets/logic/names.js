// Finding a species by part of its name.

/** @param {string} name */
export const spoken = (name) => name.replaceAll("_", " ");

/** @param {string} text */
const folded = (text) =>
  text
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean);

/**
 * Return the place of the name that fits best, or -1. Case, accents and punctuation do not matter.
 * @param {string[]} names @param {string} typed
 */
export function bestMatch(names, typed) {
  const wanted = folded(typed);
  const known = names.map(folded);
  /** @type {((words: string[]) => boolean)[]} */
  const tests = [
    (words) => words.join(" ") === wanted.join(" "),
    (words) => words.join("").startsWith(wanted.join("")),
    (words) => wanted.every((part) => words.some((word) => word.startsWith(part))),
    (words) => words.join("").includes(wanted.join("")),
  ];
  return wanted.length ? (tests.map((test) => known.findIndex(test)).find((place) => place >= 0) ?? -1) : -1;
}
