// What the parts of the page share, and the events by which they hear of each other.
import { Recent, Shelf } from "../logic/storage.js";

export const state = {
  /** @type {Dict} What the server says about the page; see motifdash/ui/shell.py. */ setup: {},
  /** @type {Scenario} */ scenario: { version: 0, title: "", species: [], links: [] },
  /** @type {Dict} The open tab, the selection, uploads: kept across a reload, but not in the scenario. */ options: {},
  /** @type {Dict<boolean>} Dark mode and large type, which belong to the person. */ look: {},
  /** @type {Dict<Dict>} By slot, what its last answer has for the graph. */ paints: {},
  /** @type {Dict<boolean>} By card, whether the server has a table behind it. */ tables: {},
};

export const randomId = () => [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(36)).join("");
export const session = new Shelf(() => sessionStorage);
export const local = new Shelf(() => localStorage);
export const recent = new Recent(local, randomId);
export const overflow = new Recent(session, randomId); // for work that `recent` has no room for

/** @type {Dict<((...details: any[]) => unknown)[]>} */
const listeners = {};

/** @param {string} event @param {(...details: any[]) => unknown} listener */
export function on(event, listener) {
  listeners[event] = [...(listeners[event] ?? []), listener];
}

/** @param {string} event @param {unknown[]} details */
export function emit(event, ...details) {
  for (const listener of listeners[event] ?? []) listener(...details);
}

/** @param {unknown} a @param {unknown} b */
export const same = (a, b) => JSON.stringify(a ?? null) === JSON.stringify(b ?? null);

/** @param {number | null} id */
export const speciesOf = (id) => state.scenario.species.find((one) => one.id === id);

/** @param {string[]} changed @param {string[]} names */
export const anyOf = (changed, ...names) => names.some((name) => changed.includes(name));
