// The document: finding and making elements, passing messages, and lasting ones.

/** @param {string} id An element that the layout is known to have. */
export const byId = (id) => /** @type {any} */ (document.getElementById(id));

/** @param {Event} event */
export const targetOf = (event) =>
  /** @type {HTMLElement} */ (event.target instanceof Element ? event.target : document.body);

/** @param {string} name */
export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @param {string} tag @param {Dict} props @param {(Node | string)[]} children @returns {any} */
export function element(tag, props, ...children) {
  const made = Object.assign(document.createElement(tag), props);
  made.append(...children);
  return made;
}

/** @param {string} label @param {string} kind @param {string} act @param {Dict} details */
export function button(label, kind, act, details) {
  const made = element("button", { type: "button", className: `button ${kind}` }, label);
  Object.assign(made.dataset, { act, with: JSON.stringify(details) });
  return made;
}

/** @param {string} id */
export async function whenPresent(id) {
  while (!byId(id)) await new Promise((resolve) => setTimeout(resolve, 10));
}

/**
 * Hear what Dash reports of its components; see motifdash/ui/app.py.
 * @param {string} kind @param {(id: string, prop: string, value: any) => unknown} listener
 */
export function onDash(kind, listener) {
  document.addEventListener(`motifdash:${kind}`, (event) => {
    for (const { prop_id, value } of /** @type {CustomEvent<Trigger[]>} */ (event).detail)
      listener(prop_id.split(".")[0], prop_id.split(".")[1], value);
  });
}

/** @param {string} text @param {boolean} [isProblem] */
export function toast(text, isProblem = false) {
  const tray = byId("toasts") ?? document.body.appendChild(element("div", { id: "toasts" }));
  if ([...tray.children].some((shown) => shown.textContent === text)) return;
  const made = element(
    "div",
    { role: "alert", className: isProblem ? "toast problem" : "toast", onclick: () => made.remove() },
    text,
  );
  tray.append(made);
  if (tray.children.length > 3) tray.firstChild.remove();
  setTimeout(() => made.remove(), 4000 + 60 * text.length);
}

export const clearToasts = () => byId("toasts")?.replaceChildren();

export function clearProblems() {
  for (const shown of document.querySelectorAll(".toast.problem")) shown.remove();
}

/** @type {Map<string, HTMLElement>} */
const troubles = new Map();

/**
 * Show a warning for as long as its cause lasts. No text ends it.
 * @param {string} cause @param {string | null} text @param {HTMLElement} [remedy] A button.
 */
export function trouble(cause, text, remedy) {
  if ((troubles.get(cause)?.firstChild?.textContent ?? null) === text) return;
  if (text) troubles.set(cause, element("p", { className: "problem" }, text, " ", remedy ?? ""));
  else troubles.delete(cause);
  byId("troubles")?.replaceChildren(...troubles.values());
}

export const DRAWN = 150; // ms within which Dash draws what it was sent
