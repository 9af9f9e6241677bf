// Questions to the server. Each goes through `insist`; motifdash/ui/asking.py is the other end.
import { insist } from "../logic/requests.js";
import { byId } from "./dom.js";
import { emit, randomId, session } from "./state.js";

const decimal_comma = (1.5).toLocaleString().includes(",");

/** @type {Map<string, "down" | "late">} The questions that the server has not answered as it should. */
const unanswered = new Map();

/** Whether the server is down, or late with a change, or else null. */
export const outage = () => ([...unanswered.values()].includes("down") ? "down" : (unanswered.get("action") ?? null));

/** @param {string} question @param {"down" | "late" | null} how Null when it has been answered or given up. */
export function noteOutage(question, how) {
  const before = outage();
  if (how) unanswered.set(question, how);
  else unanswered.delete(question);
  if (outage() !== before) emit("outage");
}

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
    body: JSON.stringify({ viewer, decimal_comma, ...question }),
  };
  const isAction = name === "action";
  const ifLate = isAction ? "late" : null; // a slot that is late is dimmed already
  signal?.addEventListener("abort", () => noteOutage(name, null));
  const reply = await insist((own) => fetchJson(`_ask/${name}`, { ...request, signal: own }), {
    patience: isAction ? 6000 : 15_000,
    troubled: (late) => noteOutage(name, late ? ifLate : "down"),
    signal,
  });
  noteOutage(name, null);
  return reply;
}
