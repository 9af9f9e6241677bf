// Undo and redo.

const MOST_STEPS = 100;
const QUICK = 800; // ms within which changes of one kind, such as a held arrow key, are one step

/** @template Value */
export class History {
  /** @type {Value[]} */ past = [];
  /** @type {Value[]} */ future = [];
  /** @type {{key?: string, at: number}} */ #last = { at: 0 };

  /**
   * Note the value that a change is about to replace.
   * @param {Value} present @param {string} [key] @param {number} [now]
   * @param {number} [began] When the user last pressed a button or a key. However slow, one drag is one step.
   */
  record(present, key, now = Date.now(), began = Infinity) {
    const goesOn = now - this.#last.at <= QUICK || this.#last.at >= began;
    if (!key || key !== this.#last.key || !goesOn) this.past = [...this.past.slice(1 - MOST_STEPS), present];
    this.#last = { key, at: now };
    this.future = [];
  }

  /**
   * Return the value one step away, if there is one.
   * @param {"undo" | "redo"} way @param {Value} present
   */
  travel(way, present) {
    const [from, to] = way === "undo" ? [this.past, this.future] : [this.future, this.past];
    if (from.length) to.push(present);
    this.#last = { at: 0 };
    return from.pop();
  }
}
