// Save, with the server or without it; and an uploaded series or Jacobian among the recent scenarios.
import { VERSION } from "../logic/storage.js";
import { acts } from "./acts.js";
import { byId, toast } from "./dom.js";
import { desk, send } from "./scenario.js";
import { outage, url } from "./server.js";
import { anyOf, emit, local, on, recent, state } from "./state.js";

const LARGEST_KEPT = 1_000_000; // bytes of an upload: a browser stores about five million characters in all
const REMEMBERED_SAVES = 50; // more webs than anyone has under Recent
const PATIENCE = 1500; // ms for the server to show that it is there

/** @type {Map<string, string>} This visit's uploads in base 64, by their id on the server. */
const contents = new Map();

const attached = () => state.setup.attached.files.filter((/** @type {string} */ option) => state.options[option]);

/** The uploads and their settings, as motifdash/ui/attachments.py saves them. @param {string[]} options */
function page(options) {
  const held = options.filter((option) => contents.has(state.options[option][0]));
  /** @param {string} option */
  const file = (option) => ({ name: state.options[option][1], base64: contents.get(state.options[option][0]) });
  const settings = state.setup.attached.settings.map((/** @type {string} */ name) => [
    name,
    state.options[name] ?? null,
  ]);
  return held.length
    ? { options: Object.fromEntries(settings), files: Object.fromEntries(held.map((x) => [x, file(x)])) }
    : null;
}

/** Tells one state of the scenario from another, without keeping a copy. */
const fingerprint = () =>
  [...JSON.stringify(state.scenario)].reduce((sum, sign) => (Math.imul(sum, 31) + sign.charCodeAt(0)) | 0, 0);

/** A browser may clear its storage, as Safari does after a week, so edited work is safe only in a file. */
function showUnsaved() {
  const { work, overflow: spare } = desk.home;
  const isEdited = Boolean(spare || (work && recent.get(work.id)?.edited) || desk.unkept.has(desk.home));
  byId("unsaved").hidden = !isEdited || desk.borrowed || (local.read("saved") ?? []).includes(fingerprint());
}

function noteSaved() {
  local.write("saved", [fingerprint(), ...(local.read("saved") ?? [])].slice(0, REMEMBERED_SAVES));
  showUnsaved();
}

function saveHere() {
  const { scenario } = state;
  const kept = page(attached());
  const name = scenario.title.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "") || "web";
  emit("download", `${name}.json`, JSON.stringify({ ...scenario, ...(kept && { page: kept }) }, null, 1));
  noteSaved();
  const unmade = desk.waiting.length;
  const lacking = attached()
    .filter((/** @type {string} */ option) => !kept?.files[option])
    .map((/** @type {string} */ option) => `“${state.options[option][1]}”`);
  if (unmade) lacking.push(`${unmade} ${unmade > 1 ? "edits that wait" : "edit that waits"} for the server`);
  if (lacking.length) toast(`Saved without ${lacking.join(" and ")}. Save again when the server is back.`, true);
}

async function save() {
  const reply = await fetch(url("healthz"), { signal: AbortSignal.timeout(PATIENCE) }).catch(() => null);
  if (reply?.ok && !outage()) send("save-file");
  else saveHere();
}

function keepShown() {
  const option = { data: "series_file", response: "matrix_file" }[String(state.options.tab)];
  if (!option || !state.options[option]) return;
  const [upload, title] = state.options[option];
  const kept = page([option]);
  if (!kept) return;
  const id = `upload-${upload}`;
  const entry = { version: VERSION, id, title, time: Date.now(), edited: false, scenario: state.scenario, page: kept };
  if (!local.write(`recent.${id}`, entry)) toast(`Recent has no room for “${title}”. Use Save to keep it.`);
  recent.thin(id);
  emit("kept");
}

/** @param {string} id @param {Blob} file */
async function remember(id, file) {
  if (file.size > LARGEST_KEPT) return;
  const bytes = new Uint8Array(await file.arrayBuffer());
  contents.set(id, btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")));
}

export function startSaving() {
  acts.save = save;
  on("scenario", showUnsaved);
  on("answered", ({ act }, outcome) => act === "save-file" && outcome.download && noteSaved());
  on("uploaded", (id, file) => remember(id, file).then(keepShown));
  on("options", (changed) => {
    const { files, settings } = state.setup.attached;
    if (anyOf(changed, ...files, ...settings)) keepShown();
  });
  addEventListener("beforeunload", (event) => {
    const waitsInVain = desk.waiting.length && document.querySelector("#troubles p");
    if (waitsInVain || desk.unkept.size || desk.home.overflow) event.preventDefault();
  });
}
