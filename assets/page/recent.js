// The menu of recent scenarios.
import { upgraded } from "../logic/storage.js";
import { acts } from "./acts.js";
import { button, byId, element, targetOf, toast } from "./dom.js";
import { commit, desk, enqueue, send, show } from "./scenario.js";
import { emit, local, on, overflow, recent, session, state } from "./state.js";

const entries = () => [...overflow.list(), ...recent.list()];
/** @param {string} id */
const entryOf = (id) => overflow.get(id) ?? recent.get(id);

function list() {
  const when = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
  const rows = entries().map(({ id, title, time, edited, scenario, page, lesson }) => {
    const what = page ? "Data file" : (lesson ?? `${scenario.species.length} species`);
    const open = button(title || "Untitled web", "entry", "open-recent", { id });
    const remove = button("✕", "sign", "forget", { id });
    open.append(
      element("span", { className: "hint" }, `${what}, ${edited ? "edited" : "opened"} ${when.format(time)}`),
    );
    Object.assign(remove, {
      title: `Delete ${title} from this browser`,
      ariaLabel: `Delete ${title} from this browser`,
      role: "menuitem",
    });
    Object.assign(open, { role: "menuitem" }).dataset.menuItem = "true"; // so that the menu's arrow keys reach it
    return element("div", { role: "none" }, open, remove);
  });
  const empty = element("p", { className: "hint" }, "Webs that you edit or upload are kept here, in this browser.");
  byId("recent-list")?.replaceChildren(...(rows.length ? rows : [empty]));
}

/** @param {{id: string}} entry */
function open({ id }) {
  const entry = entryOf(id);
  const scenario = upgraded(entry?.scenario, state.setup.blank);
  document.body.dispatchEvent(new MouseEvent("mousedown", { bubbles: true })); // which closes the menu
  if (!entry || !scenario)
    return toast("That scenario was deleted in another tab, or is from a newer motifdash.", true);
  enqueue(() => {
    emit("opening", { own: true });
    commit(scenario, { fresh: true }, entry.page ? null : { id, time: entry.time });
  });
  if (entry.page) send("open-attachments", { page: entry.page });
}

export function startRecent() {
  // The list is made when its menu is reached for, since other tabs add to it.
  for (const kind of ["pointerdown", "focusin"])
    document.addEventListener(kind, (event) => targetOf(event).closest(".top [aria-haspopup]") && list());
  const reveal = () => {
    if (byId("recent").hidden)
      byId("recent").hidden = ![local, session].some((shelf) => shelf.keys().some((key) => key.startsWith("recent.")));
  };
  on("kept", reveal);
  addEventListener("storage", reveal);
  acts["open-recent"] = open;
  acts.forget = ({ id }) => {
    const entry = entryOf(id);
    if (entry?.edited && !confirm(`Delete “${entry.title}” from this browser? This cannot be undone.`)) return;
    recent.remove(id);
    overflow.remove(id);
    list();
    if (byId("troubles").textContent && desk.home.work?.id !== id) enqueue(() => show(state.scenario)); // there may be room now
  };
}
