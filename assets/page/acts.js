// What a button does. Its data-act names an act of the browser's or, failing that, one of the server's.
import { targetOf } from "./dom.js";
import { emit } from "./state.js";

/** @type {Dict<(details: any, by: HTMLElement) => unknown>} */
export const acts = {};

/** @param {string} name @param {Dict} [details] @param {HTMLElement} [by] */
export function act(name, details = {}, by = document.body) {
  if (Object.hasOwn(acts, name)) acts[name](details, by);
  else emit("server-act", name, details, by);
}

export function startActs() {
  document.addEventListener("click", (event) => {
    const by = targetOf(event).closest("[data-act]");
    if (by instanceof HTMLElement) act(by.dataset.act ?? "", JSON.parse(by.dataset.with ?? "{}"), by);
  });
}
