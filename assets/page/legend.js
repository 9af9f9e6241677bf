// What stands around the graph: its title, its colour scale, its ranked species, its key and its trophic axis.
import { spoken } from "../logic/names.js";
import { levelHeights } from "../logic/scales.js";
import { byId, element } from "./dom.js";
import { differences, graph, scene } from "./graph.js";
import { beforeEdit } from "./scenario.js";
import { shownPaint } from "./slots.js";
import { same, state } from "./state.js";

/** @param {string} id @param {string} text */
function write(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/** The heights of the whole trophic levels on the screen, while the species' heights still show them. */
export function levelsOnScreen() {
  const { levels, ids } = state.paints.state ?? {};
  const { species } = state.scenario;
  if (
    !levels ||
    scene() ||
    !same(
      ids,
      species.map((one) => one.id),
    )
  )
    return [];
  return levelHeights(
    levels,
    species.map((one) => one.y),
  ).map((y) => y * graph.cy.zoom() + graph.cy.pan().y);
}

export function drawLevels() {
  byId("levels").replaceChildren(
    ...levelsOnScreen().map((y, i) => element("div", { style: `top: ${y}px` }, i ? `${i + 1}` : "level 1")),
  );
}

/** What is open may have a verdict of its own, in place of the web's. */
function writeTopic() {
  const places = [...byId("topic").children];
  const own = places.find((place) => shownPaint(place.id.replace("topic-", "")).topic);
  // A series that has no fit yet must not pass under the open web's verdict.
  const series = state.options.tab === "data" && state.options.series_file;
  write("topic-waiting", series ? `${series[1]}: No fit yet. See the panels.` : "");
  const shown = own ?? (series ? byId("topic-waiting") : null);
  for (const place of places) place.hidden = place !== shown;
  document.body.classList.toggle("topical", Boolean(shown));
}

export function writeHeading() {
  const shown = scene();
  const { species, links, patches, title, note, notes, baseline } = state.scenario;
  write("web-title", shown?.scene.title ?? title);
  write(
    "web-facts",
    `${species.length} species, ${links.length.toLocaleString("en")} link${links.length === 1 ? "" : "s"}${patches.count > 1 ? `, ${patches.count} patches` : ""}`,
  );
  write("baseline-name", `Compared with “${baseline?.title}”. `);
  writeTopic();
  byId("web-title").title = shown ? "" : note;
  byId("web-facts").title = state.paints.state?.structure ?? "";
  byId("web-notes").hidden = !notes.length;
  byId("baseline").hidden = !baseline;
  byId("compare-back").hidden = !beforeEdit();
  byId("press-deleted").hidden = !((beforeEdit()?.species.length ?? 0) > species.length);
  byId("keep-baseline").hidden = Boolean(baseline);
  document.body.classList.toggle("scene", Boolean(shown));
}

/** The group that leads most often may still lead seldom. @param {import("./layers.js").Layer} layer */
function leadingMotif({ listed }) {
  const seldom = listed && state.paints.colours?.seldom;
  return seldom ? `the commonest leading motif (only ${seldom} of draws)` : "leading motif";
}

/**
 * @param {import("./layers.js").Layer} layer
 * @param {{ramp: string[], low: string, high: string, picked: boolean, top: Cy[]}} shown `top` are the nodes that rank first.
 */
export function writeLegend(layer, { ramp, low, high, picked, top }) {
  const { cy } = graph;
  /** @param {string} selector @param {string} words */
  const where = (selector, words) => (cy.$(selector).length ? words : "");
  const usualOutline = state.options.lesson ? "this state's leading motif" : leadingMotif(layer);
  const key = [
    scene()?.scene.key ?? "Arrows: prey to predator.",
    where("[?cannibal]", "◇\u00a0cannibal."),
    where("[?grows]", "Dotted: grows into."),
    where("[?pool]", "▢\u00a0non-living."),
    where("node[?scale]", "Size: biomass (log)."),
    where("edge[?scale]", "Width: flow (log)."),
    where("[?unsure]", "Faded: draws disagree on the sign."),
    differences() ? where("[?added]", "Green: added.") : "",
    where("node[spot > 1][!numeral]", "Purple rings: later hot spots."),
    where("node[?aside]", layer.listed ? "Greyed: set aside." : "Greyed: not ranked."),
    where("[?gone]", "Dashed: removed."),
    where("[?leading]", `Outlined: ${picked ? "your pick" : (layer.outline ?? usualOutline)}.`),
  ];
  write("legend-title", layer.title);
  write("legend-low", low);
  write("legend-high", high);
  write("legend-source", layer.passing ? "" : (layer.label ?? ""));
  write("legend-key", key.filter(Boolean).join(" "));
  byId("legend-bar").style.background = `linear-gradient(to right, ${ramp})`;
  for (const part of ["low", "bar", "high"]) byId(`legend-${part}`).hidden = Boolean(layer.blank);
  byId("spots").hidden = !layer.listed;
  byId("ranking").hidden = Boolean(layer.listed && cy.$("node[?spot]").length);
  write("species-doubt", state.paints.colours?.doubts?.[state.options.selected] ?? "");
  byId("unpaint").hidden = !layer.passing && !picked;
  const entries = top.map((node) => [spoken(node.data("name")), node.data("reading"), node.data("fill")]);
  if (byId("ranking").dataset.shows === JSON.stringify(entries)) return;
  byId("ranking").dataset.shows = JSON.stringify(entries);
  byId("ranking").replaceChildren(
    ...entries.map(([name, reading, fill]) =>
      element(
        "li",
        { title: name },
        element("i", { style: `background: ${fill}` }),
        element("span", {}, name),
        element("span", {}, reading),
      ),
    ),
  );
}
