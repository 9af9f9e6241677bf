// While the server does not answer, what needs it is locked, and a banner says why.
import { acts } from "./acts.js";
import { button, byId, trouble } from "./dom.js";
import { graph } from "./graph.js";
import { desk, isLocked, withdraw } from "./scenario.js";
import { outage } from "./server.js";
import { isFresh } from "./slots.js";
import { on, state } from "./state.js";

const CAUSES = {
  down: "The server is not answering.",
  late: "The server is slow to answer, so the page is asking again.",
};
// These are switched off. Any other control that needs the server says so when it is used.
const SERVERS = `#inspector > :not(header), #tables, #more .button, .with-data, .range .reading, #among, #press-first, #plan-rows,
  #transect-settings > .fields, .toolbar :is([data-act=add], [data-act=linking], [data-act=tidy], [data-act=delete], [data-act=reverse-selected])`;
// These need no server, but cannot overtake a change that waits for it.
const BROWSERS = ".range, .motifs, #tool-redo";

function words() {
  const cause = outage();
  if (!cause) return null;
  if (!desk.waiting.length) return `${CAUSES[cause]} Editing the web is locked until it is back. Save still works.`;
  const last = desk.waiting.length > 1 ? `Your last ${desk.waiting.length} changes wait` : "Your last change waits";
  return `${CAUSES[cause]} ${last} in this tab, and editing is locked meanwhile. A file saved now would be without that.`;
}

function show() {
  // A box that is switched off under the cursor would keep its text, and send nothing.
  if (outage() && document.activeElement?.closest(SERVERS)) /** @type {HTMLElement} */ (document.activeElement).blur();
  for (const part of document.querySelectorAll(SERVERS)) part.toggleAttribute("inert", Boolean(outage()));
  for (const part of document.querySelectorAll(BROWSERS)) part.toggleAttribute("inert", isLocked());
  // They would be those of the species that was selected before.
  for (const id of ["species-facts", "species-motifs"]) byId(id).hidden = Boolean(outage()) && !isFresh("species");
  graph.cy?.autoungrabify(isLocked());
  const waits = Boolean(outage() && desk.waiting.length);
  if (state.scenario.version) byId("tool-undo").disabled = !waits && !desk.history.past.length;
  trouble("server", words(), waits ? button("Take it back", "small", "withdraw", {}) : undefined);
}

export function startOutage() {
  acts.withdraw = withdraw;
  for (const event of ["outage", "waiting", "mounted"]) on(event, show);
  on("options", () => outage() && show());
}
