// The one way of asking the server. A question changes nothing there, so it is safe to put it again.

const PAUSE = 1000; // ms before a question that failed is put again
const MOST_OPEN = 2; // a browser has six connections to a server

/**
 * Ask until there is an answer. A try that is late stays open beside the next, and the first reply wins.
 * `troubled` hears when the first try has failed or is late. After `signal` aborts, nothing is delivered.
 * @template Reply
 * @param {(signal: AbortSignal) => Promise<Reply>} send
 * @param {{patience: number, troubled?: (late: boolean) => void, signal?: AbortSignal}} how
 * @returns {Promise<Reply>}
 */
export function insist(send, { patience, troubled, signal }) {
  return new Promise((resolve) => {
    /** @type {AbortController[]} */ const open = [];
    /** @type {ReturnType<typeof setTimeout>} */ let timer;
    let over = false;
    const end = () => {
      over = true;
      clearTimeout(timer);
      for (const one of open) one.abort();
    };
    /** @param {number} wait */
    const attempt = (wait) => {
      const own = new AbortController();
      if (open.length >= MOST_OPEN) open.shift()?.abort();
      open.push(own);
      timer = setTimeout(() => {
        troubled?.(true);
        attempt(Math.min(3 * wait, 300_000));
      }, wait);
      send(own.signal).then(
        (reply) => {
          if (!over) resolve(reply);
          end();
        },
        () => {
          if (over || own !== open.at(-1)) return;
          open.pop();
          troubled?.(false);
          clearTimeout(timer);
          timer = setTimeout(attempt, PAUSE, wait);
        },
      );
    };
    signal?.addEventListener("abort", end);
    attempt(patience);
  });
}

/** Of several questions about one thing, only the newest may be answered. */
export class Newest {
  #open = new AbortController();

  /** Give up the question before, and return the signal for the next. */
  next() {
    this.#open.abort();
    this.#open = new AbortController();
    return this.#open.signal;
  }
}

/** Changes run one at a time, so that each starts from the result of the one before. */
export class InTurn {
  /** @type {(() => unknown)[]} */ #waiting = [];
  busy = false;

  /** @param {(busy: boolean) => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  /** @param {() => unknown} work It runs at once if nothing is before it. */
  add(work) {
    this.#waiting.push(work);
    if (!this.busy) this.#run();
  }

  async #run() {
    this.busy = true;
    while (this.#waiting.length) {
      try {
        const result = this.#waiting.shift()?.();
        if (result instanceof Promise) {
          this.changed(true);
          await result;
        }
      } catch (error) {
        console.error(error); // one broken change must not hold up the rest
      }
    }
    this.busy = false;
    this.changed(false);
  }
}
