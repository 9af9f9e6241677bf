// The menu of recent scenarios.
import { upgraded } from "../logic/storage.js";
import { acts } from "./acts.js";
import { button, byId, element, targetOf, toast } from "./dom.js";
import { commit, desk, enqueue, show } from "./scenario.js";
import { emit, recent, state } from "./state.js";

function list() {
  const when = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
  const rows = recent.list().map(({ id, title, time, edited, scenario }) => {
    const [open, remove] = [
      button(title || "Untitled web", "entry", "open-recent", { id }),
      button("✕", "sign", "forget", { id }),
    ];
    open.append(
      element(
        "span",
        { className: "hint" },
        `${scenario.species.length} species, ${edited ? "edited" : "opened"} ${when.format(time)}`,
      ),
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
  const entry = recent.get(id);
  const scenario = upgraded(entry?.scenario, state.setup.blank);
  document.body.dispatchEvent(new MouseEvent("mousedown", { bubbles: true })); // which closes the menu
  if (!entry || !scenario)
    return toast("That scenario was deleted in another tab, or is from a newer motifdash.", true);
  enqueue(() => {
    emit("opening", {});
    commit(scenario, { fresh: true }, { id, time: entry.time });
  });
}

export function startRecent() {
  // The list is made when its menu is reached for, since other tabs add to it.
  for (const kind of ["pointerdown", "focusin"])
    document.addEventListener(kind, (event) => targetOf(event).closest(".top [aria-haspopup]") && list());
  acts["open-recent"] = open;
  acts.forget = ({ id }) => {
    const entry = recent.get(id);
    if (entry?.edited && !confirm(`Delete “${entry.title}” from this browser? This cannot be undone.`)) return;
    recent.remove(id);
    list();
    if (byId("troubles").textContent && desk.home.work?.id !== id) enqueue(() => show(state.scenario)); // there may be room now
  };
}
