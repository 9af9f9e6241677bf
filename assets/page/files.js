// Files in: from the picker, a drop or a paste.
import { acts } from "./acts.js";
import { element, targetOf, toast } from "./dom.js";
import { setOptions } from "./options.js";
import { send } from "./scenario.js";
import { fetchJson } from "./server.js";
import { emit, state } from "./state.js";

const DATA =
  /\.(csv|tsv|txt|xlsx?|ods|graphml|gml|net|paj|scor|dat|tab|edges|json|xml|eiixml|ewemdb|eweaccdb|rda|rdata|rds|zip)$/i; // what is taken from a folder

const NO_DATA = /^(readme|licen[sc]e)|\.(md|pdf|r|py|png|jpe?g|docx?|html?)$/i; // among many webs, all else gets its row

const SEVERAL = ["import_files", "batch_files"]; // the options that take more than one file
/** @type {WeakMap<File, string>} Among many webs, a file's folder says which web it belongs to. */
const paths = new WeakMap();

/** @param {File} file @returns {Promise<string[]>} Its id on the server, and its name. */
async function uploaded(file) {
  const request = {
    method: "POST",
    headers: { "Content-Type": "application/octet-stream" },
    body: file,
    signal: AbortSignal.timeout(20_000 + file.size / 50),
  };
  const reply = await fetchJson("_uploads", request).catch(() => ({
    id: "",
    error: "The file did not reach the server. Check the connection, and try again.",
  }));
  if (reply.error) throw new Error(reply.error);
  emit("uploaded", reply.id, file);
  return [reply.id, paths.get(file) ?? file.name];
}

/** @param {File[]} files @param {string} option Which option they are for. */
async function upload(files, option) {
  if (!files.length) return toast("There is no data file in that folder.", true);
  if (files.length > state.setup.most_files)
    return toast(`That is over ${state.setup.most_files} files. Choose fewer.`, true);
  if (files.reduce((sum, file) => sum + file.size, 0) > state.setup.upload_bytes)
    return toast(state.setup.too_large, true);
  document.body.dataset.uploading = "";
  try {
    const held = await Promise.all((SEVERAL.includes(option) ? files : files.slice(0, 1)).map(uploaded));
    const earlier = state.options.dialog === "import" ? state.options.import_files : null;
    const chosen = { ...state.options };
    if (option === "batch_files") setOptions({ batch_files: withEarlier(held) });
    else setOptions({ [option]: SEVERAL.includes(option) ? held : held[0] });
    if (option === "import_files") send("drop", { earlier, chosen });
    if (option === "plan_file") send("open-plan");
    if (option === "patch_file") send("patches", { network: "file" });
  } catch (error) {
    toast(/** @type {Error} */ (error).message, true);
  }
  delete document.body.dataset.uploading;
}

/** More webs join the table, and a file of the same name replaces its earlier self. @param {string[][]} held */
function withEarlier(held) {
  /** @type {string[][]} */ const earlier = state.options.batch_files ?? [];
  const all = [...earlier.filter(([, name]) => held.every((other) => other[1] !== name)), ...held];
  if (all.length > state.setup.most_files)
    throw new Error(`The table would have over ${state.setup.most_files} files. Empty it first, or choose fewer.`);
  return all;
}

const comparesMany = () =>
  state.options.tab === "ensemble" && state.options.experiment === "many" && state.options.dialog !== "import";

/**
 * What is dropped or pasted is what the open view takes: many webs, a series or a Jacobian. Elsewhere it is a web.
 * @param {File[]} files @param {string} [text] What was pasted.
 */
function likelyOption(files, text = "") {
  const { tab, dialog, response_view } = state.options;
  if (comparesMany()) return "batch_files";
  if (dialog === "import" || files.length > 1 || files[0]?.name.endsWith(".json")) return "import_files";
  // Where a Jacobian can be shown, a table with negative numbers is one.
  const takesOne = response_view === "matrix" || (["kick", "why"].includes(response_view) && /[-−][\d.]/.test(text));
  if (tab === "response" && takesOne) return "matrix_file";
  return tab === "data" ? "series_file" : "import_files";
}

/** @param {File} file */
const isData = (file) =>
  (DATA.test(file.name) || (comparesMany() && !NO_DATA.test(file.name))) && !/^[.~]/.test(file.name);

/** @param {any} folder A FileSystemDirectoryEntry, which gives its files a batch at a time. @returns {Promise<File[]>} */
async function filesIn(folder) {
  const reader = folder.createReader();
  const found = [];
  for (;;) {
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) return found.filter(isData);
    for (const entry of batch) {
      if (entry.isFile) found.push(await new Promise((resolve, reject) => entry.file(resolve, reject)));
      if (!comparesMany()) continue;
      if (entry.isFile) paths.set(found.at(-1), entry.fullPath.slice(1));
      else if (!entry.name.startsWith(".")) found.push(...(await filesIn(entry)));
    }
  }
}

/** @param {DragEvent} event */
async function dropped(event) {
  const items = [...(event.dataTransfer?.items ?? [])].filter((item) => item.kind === "file");
  if (!items.length) return;
  event.preventDefault();
  const parts = items.map((item) =>
    item.webkitGetAsEntry()?.isDirectory ? filesIn(item.webkitGetAsEntry()) : [item.getAsFile()],
  );
  const files = /** @type {File[]} */ ((await Promise.all(parts)).flat());
  upload(files, likelyOption(files));
}

/** @param {ClipboardEvent} event */
function pasted(event) {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  if (targetOf(event).closest("input:not([readonly]):not([type=checkbox]), textarea") || !/[\n\t]/.test(text.trim()))
    return;
  const files = [new File([text], "Pasted table")];
  upload(files, likelyOption(files, text));
}

export function startFiles() {
  const picker = document.body.appendChild(
    element("input", { type: "file", id: "file-picker", hidden: true, multiple: true }),
  );
  let wanted = "";
  picker.onchange = () => {
    const files = [...picker.files].filter((file) => !picker.webkitdirectory || isData(file));
    if (wanted === "batch_files") for (const file of files) paths.set(file, file.webkitRelativePath || file.name);
    upload(files, wanted || likelyOption(files)).finally(() =>
      Object.assign(picker, { value: "", webkitdirectory: false, multiple: true }),
    );
    wanted = "";
  };
  acts.choose = ({ option, folder }) => {
    wanted = option;
    Object.assign(picker, { multiple: SEVERAL.includes(option), webkitdirectory: Boolean(folder) }).click();
  };
  document.addEventListener(
    "dragover",
    (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
  );
  document.addEventListener("drop", dropped);
  document.addEventListener("paste", pasted);
}
