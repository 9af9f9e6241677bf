// What each column of a survey is: a species, a driver or unused.

/**
 * Return the options after the user has changed one of the two lists. A column is in one list at most.
 * @param {Dict} options @param {"species" | "driver"} role @param {string[]} names The list as it is now.
 */
export function recast(options, role, names) {
  const [own, other] = role === "species" ? ["variables", "drivers"] : ["drivers", "variables"];
  /** @type {string[]} */ const before = options[own] ?? [];
  const roles = { ...options.roles };
  for (const name of before) if (!names.includes(name)) roles[name] = "unused";
  for (const name of names) if (!before.includes(name)) roles[name] = role;
  const rest = options[other]?.filter((/** @type {string} */ name) => !names.includes(name));
  return { roles, [own]: names, [other]: rest };
}
