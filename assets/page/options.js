// View options: the open tab, the selection, uploads. They survive a reload but are not in the scenario.
import { upgradedOptions } from "../logic/storage.js";
import { acts } from "./acts.js";
import { emit, same, session, state } from "./state.js";

/**
 * A list that was never chosen is null, which differs from one that was emptied.
 * @param {string} name
 */
function defaultOption(name) {
  const value = state.setup.controls[`opt-${name}`]?.[1] ?? null;
  return Array.isArray(value) ? null : value;
}

/**
 * Null restores a default. `guessed` marks values that the server filled in: they reset nothing.
 * @param {Dict} changes @param {boolean} [guessed]
 */
export function setOptions(changes, guessed = false) {
  /** @type {string[]} */ const changed = [];
  /** @param {string} name @param {unknown} value */
  const put = (name, value) => {
    if (same(state.options[name], value)) return;
    state.options[name] = value;
    changed.push(name);
    for (const other of (!guessed && state.setup.resets[name]) || [])
      if (!(other in changes)) put(other, defaultOption(other));
  };
  for (const [name, value] of Object.entries(changes)) put(name, value ?? defaultOption(name));
  if (!changed.length) return;
  session.write("options", { ...state.options, dialog: null });
  emit("options", changed, guessed);
}

/** @param {Dict} options They take the place of all the present ones. */
export function replaceOptions(options) {
  setOptions({ ...Object.fromEntries(Object.keys(state.options).map((name) => [name, null])), ...options });
}

export const restoreOptions = () => setOptions(upgradedOptions(session.read("options")), true);

export function startOptions() {
  for (const id of Object.keys(state.setup.controls))
    if (id.startsWith("opt-")) state.options[id.slice(4)] = defaultOption(id.slice(4));
  acts.options = (changes) => setOptions(changes);
  acts.dialog = ({ name }) => setOptions({ dialog: name });
  acts.table = () => setOptions({ dialog: state.options.dialog === "table" ? null : "table" });
}
