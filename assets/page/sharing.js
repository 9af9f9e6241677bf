// A link to the scenario and to the view of it.
import { acts } from "./acts.js";
import { byId, toast } from "./dom.js";
import { setOptions } from "./options.js";
import { send } from "./scenario.js";
import { on, state } from "./state.js";

// The options that a link carries. None of them names an upload, which the other browser would not have.
const VIEW = [
  ...["tab", "response_view", "transect_view", "experiment", "selected", "rank_by", "plan_shown", "kick", "kick_size"],
  ...["focused", "hot_spots", "by_biomass", "by_flow", "unchanged", "map_x", "map_y"],
  ...["niche_species", "niche_connectance", "niche_draws", "null_webs"],
];

function view() {
  /** @param {string} name */
  const isSet = (name) => (state.options[name] ?? null) !== (state.setup.controls[`opt-${name}`]?.[1] ?? null);
  return Object.fromEntries(VIEW.filter(isSet).map((name) => [name, state.options[name]]));
}

/** @param {string | null} text A link without a view opens on the first screen. */
function restore(text) {
  try {
    const given = JSON.parse(text ?? "{}");
    /** @param {string} name */
    const value = (name) => (typeof given[name] === "object" ? null : given[name]);
    setOptions(Object.fromEntries(VIEW.map((name) => [name, value(name)])));
  } catch {
    toast("The end of the link is cut off, so its scenario is shown without its view.", true);
  }
}

/** The clipboard's own interface exists only on https and on localhost, and most lab servers are neither. */
async function copy() {
  const field = byId("share-link");
  field.select();
  const copied = await navigator.clipboard?.writeText(field.value).then(
    () => true,
    () => false,
  );
  if (copied || document.execCommand("copy")) toast("The link is copied.");
  else toast("This browser does not let the page copy. The link is selected: press Ctrl+C.", true);
}

export function startSharing() {
  acts.share = () => send("share", { address: location.origin + location.pathname, view: view() });
  acts["copy-link"] = copy;
  on("linked-view", restore);
}
