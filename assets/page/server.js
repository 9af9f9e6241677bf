// Questions to the server. Each goes through `insist`; motifdash/ui/asking.py is the other end.
import { insist } from "../logic/requests.js";
import { byId, trouble } from "./dom.js";
import { randomId, session } from "./state.js";

export const OFFLINE =
  "The server is not answering. Your scenario and your waiting edits are kept in this tab, and the page will go on when the server is back. Save works meanwhile.";
const LATE = "The server is slow to answer, so the page is asking again. Your changes are waiting, and none is lost.";

// Jobs belong to a viewer. A reload keeps it; a duplicated tab copies the storage but must not share it.
const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
const viewer = (arrival?.type === "reload" && session.read("viewer")) || randomId();
session.write("viewer", viewer);

/** @param {string} path */
export const url = (path) => JSON.parse(byId("_dash-config").textContent).requests_pathname_prefix + path;

/**
 * A refusal is an answer, with an `error`. A failure of the server or of the way there is thrown.
 * @param {string} path @param {RequestInit} request @returns {Promise<Dict>}
 */
export async function fetchJson(path, request) {
  const reply = await fetch(url(path), request);
  if (reply.status >= 500) throw new Error(reply.statusText);
  return reply.ok
    ? reply.json()
    : reply.json().catch(() => ({
        error: `The request was refused (${reply.status}). Reload the page, or check the proxy's size limit.`,
      }));
}

export const fetchSetup = () => insist((signal) => fetchJson("_setup", { signal }), { patience: 10_000 });

/**
 * Ask for a slot's view, or for an action's outcome.
 * @param {string} name @param {Dict} question @param {AbortSignal} [signal]
 */
export async function ask(name, question, signal) {
  const request = {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ viewer, ...question }),
  };
  const isAction = name === "action";
  const ifLate = isAction ? LATE : null; // a slot that is late is dimmed already
  signal?.addEventListener("abort", () => trouble(name, null));
  const reply = await insist((own) => fetchJson(`_ask/${name}`, { ...request, signal: own }), {
    patience: isAction ? 6000 : 15_000,
    troubled: (late) => trouble(name, late ? ifLate : OFFLINE),
    signal,
  });
  trouble(name, null);
  return reply;
}
