// The one pop-up. It holds a word's or a card's help, a card's downloads, or what the graph shows.
import { acts } from "./acts.js";
import { button, element, targetOf } from "./dom.js";
import { setOptions } from "./options.js";
import { state } from "./state.js";

const box = element("div", { id: "popover", hidden: true, role: "group" });
/** @type {HTMLElement | null} */ let owner = null;

function close() {
  if (box.contains(document.activeElement)) owner?.focus();
  if (owner?.matches("button")) owner.ariaExpanded = "false";
  box.hidden = true;
  owner = null;
}

/** @param {HTMLElement} by @param {Node[]} content */
function open(by, ...content) {
  const again = owner === by;
  close();
  if (again) return;
  owner = by;
  box.replaceChildren(...content);
  box.hidden = false;
  // After a button it is next in the order of tabbing. Running text is redrawn, so it stays out of that.
  if (by.matches("button")) by.ariaExpanded = "true";
  if (by.matches("button:not(.item)")) by.after(box);
  else document.body.append(box);
  if (by.matches(".item")) box.querySelector("button")?.focus({ preventScroll: true });
  const at = by.getBoundingClientRect();
  box.style.left = `${Math.max(4, Math.min(at.left, innerWidth - box.offsetWidth - 8))}px`;
  box.style.top = `${at.bottom + box.offsetHeight + 8 < innerHeight ? at.bottom + 4 : Math.max(4, at.top - box.offsetHeight - 4)}px`;
}

function viewChoices() {
  const { species, budget, baseline } = state.scenario;
  const known = state.paints.state ?? {};
  const weighed = species.some(({ measured }) => measured.biomass || measured.mass * measured.abundance);
  /** @type {[string, string, unknown][]} */
  const choices = [
    ["focused", "Only the outlined species and their neighbours", true],
    ["hot_spots", "Hot spots behind the first", state.scenario.rates !== "measured" && species.length <= 20],
    ["by_biomass", "Size by biomass", weighed],
    ["by_flow", "Width by flow", known.flows || budget.weights === "flows"],
    ["unchanged", "Colour by amplification, not by its change", baseline],
  ];
  return choices
    .filter(([, , possible]) => possible)
    .map(([name, words]) => {
      const tick = element("input", {
        type: "checkbox",
        checked: Boolean(state.options[name]),
        onchange: () => setOptions({ [name]: tick.checked }),
      });
      return element("label", {}, tick, ` ${words}`);
    });
}

/** @param {[string, string, [string, string, Dict] | null]} row A fact's name, its words, and a button for it. */
function said([name, text, offer]) {
  const remedy = offer ? button(offer[0], "link", offer[1], offer[2]) : "";
  return element(
    "p",
    { className: "said" },
    name ? element("b", {}, name) : "",
    element("span", {}, `${text} `, remedy),
  );
}

export function startPopover() {
  acts.help = ({ text }, by) =>
    open(by, element("p", {}, text), button("Glossary", "link", "dialog", { name: "glossary" }));
  acts.item = ({ rows }, by) => open(by, ...rows.map(said));
  acts.downloads = ({ card }, by) =>
    open(by, ...["csv", "png", "svg"].map((format) => button(format.toUpperCase(), "", "save-plot", { card, format })));
  acts.notes = (_, by) =>
    open(
      by,
      element(
        "ul",
        { className: "notes" },
        ...[...state.scenario.notes, ...(state.paints.state?.notes ?? [])].map((note) => element("li", {}, note)),
      ),
    );
  acts.view = (_, by) => open(by, ...viewChoices());
  document.addEventListener(
    "click",
    (event) =>
      targetOf(event) !== owner &&
      (targetOf(event).matches("button") || !targetOf(event).closest("#popover :is(p, label, ul)")) &&
      close(),
  );
  document.addEventListener("keydown", ({ key }) => key === "Escape" && close());
  document.addEventListener("wheel", (event) => !box.contains(targetOf(event)) && close(), { passive: true });
}
