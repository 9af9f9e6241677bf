// What the browser keeps: values by name, and the recent scenarios. Storage can be switched off or full.

const PREFIX = "motifdash.";
export const VERSION = 5; // of an entry among the recent scenarios
const MOST_UNEDITED = 5;

/** @typedef {{version: number, id: string, title: string, time: number, edited: boolean, scenario: Scenario, page?: Dict, lesson?: string}} Entry */

export class Shelf {
  /** @param {() => Storage} open Even reaching a storage throws where it is switched off. */
  constructor(open) {
    this.open = open;
  }

  /** @param {string} key */
  read(key) {
    try {
      return JSON.parse(this.open().getItem(PREFIX + key) ?? "null");
    } catch {
      return null;
    }
  }

  /**
   * Return whether the value was kept. Null removes it.
   * @param {string} key @param {unknown} value
   */
  write(key, value) {
    try {
      if (value === null) this.open().removeItem(PREFIX + key);
      else this.open().setItem(PREFIX + key, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  }

  keys() {
    try {
      const all = Array.from({ length: this.open().length }, (_, i) => this.open().key(i) ?? "");
      return all.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
    } catch {
      return [];
    }
  }
}

/**
 * Return a stored scenario in today's format, or null if it is none or is from a newer release.
 * Each version has only added fields, so an older one takes their defaults.
 * @param {any} stored @param {{scenario: Scenario, species: Species}} blank @returns {Scenario | null}
 */
export function upgraded(stored, blank) {
  const whole = Array.isArray(stored?.species) && Array.isArray(stored.links) && stored.ranges;
  if (!whole || !(stored.version <= blank.scenario.version)) return null;
  if (stored.version === blank.scenario.version) return stored;
  return {
    ...blank.scenario,
    ...stored,
    version: blank.scenario.version,
    species: stored.species.map((/** @type {Species} */ one) => ({ ...blank.species, ...one })),
    transect: { ...blank.scenario.transect, ...stored.transect },
    press: { ...blank.scenario.press, ...stored.press },
    budget: { ...blank.scenario.budget, ...stored.budget },
    ...(stored.baseline && { baseline: upgraded(stored.baseline, blank) }),
  };
}

/**
 * Return stored view options in today's terms. Observation noise was a switch, and off was its default.
 * @param {Dict | null} stored @returns {Dict}
 */
export function upgradedOptions(stored) {
  if (typeof stored?.observation_noise !== "boolean") return stored ?? {};
  return { ...stored, observation_noise: stored.observation_noise ? "yes" : "" };
}

/**
 * Return the edits that waited for the server in today's terms. A changed species was once called `id`.
 * @param {Dict[] | null} stored @returns {any[]}
 */
export const upgradedWaiting = (stored) =>
  (stored ?? []).map((one) =>
    one.act === "change" ? { ...one, options: { species: one.options.id, ...one.options } } : one,
  );

/** Each scenario has a key of its own, so that tabs never write over each other. */
export class Recent {
  /** @param {Shelf} shelf @param {() => string} newId */
  constructor(shelf, newId) {
    this.shelf = shelf;
    this.newId = newId;
  }

  /** @returns {Entry[]} Newest first. */
  list() {
    const entries = this.shelf
      .keys()
      .filter((key) => key.startsWith("recent."))
      .map((key) => this.shelf.read(key));
    return entries.filter((entry) => entry?.scenario).sort((a, b) => b.time - a.time);
  }

  /** @param {string} id @returns {Entry | null} */
  get(id) {
    return this.shelf.read(`recent.${id}`);
  }

  /** @param {string} id */
  remove(id) {
    this.shelf.write(`recent.${id}`, null);
  }

  /**
   * Keep a scenario as the next state of some work, or as new work if another tab has written that since.
   * Only entries that were never edited are dropped to make room. Returns null if there is none.
   * @param {Scenario} scenario @param {Work} work @param {boolean} edited @param {number} [now]
   * @param {string} [lesson] The step in which it was built. Building the same there again adds no entry.
   * @returns {Work}
   */
  keep(scenario, work, edited, now = Date.now(), lesson = undefined) {
    const goesOn = work && this.get(work.id)?.time === work.time;
    const [id, time] = goesOn ? [work.id, Math.max(now, work.time + 1)] : [this.newId(), now];
    const entry = { version: VERSION, id, title: scenario.title, time, edited, scenario, lesson };
    const write = () => this.shelf.write(`recent.${id}`, entry);
    const written = write();
    if (written && lesson) this.dropTwins(entry);
    if (written && edited) return { id, time };
    this.thin(id, written ? MOST_UNEDITED - 1 : 0);
    return written || write() ? { id, time } : null;
  }

  /** @param {Entry} entry */
  dropTwins({ id, lesson, scenario }) {
    const text = JSON.stringify(scenario);
    for (const other of this.list())
      if (other.id !== id && other.lesson === lesson && JSON.stringify(other.scenario) === text) this.remove(other.id);
  }

  /** Drop the oldest entries that were never edited. @param {string} spared @param {number} [others] */
  thin(spared, others = MOST_UNEDITED - 1) {
    const spare = this.list().filter((entry) => !entry.edited && entry.id !== spared);
    for (const entry of spare.slice(others)) this.remove(entry.id);
  }
}
