// Puts figures on the page in the current look, and acts on clicks in them.
import { themed } from "../logic/theme.js";
import { act } from "./acts.js";
import { reassert, setProps } from "./components.js";
import { byId, element, onDash } from "./dom.js";
import { setOptions } from "./options.js";
import { url } from "./server.js";
import { emit, on, state } from "./state.js";

/** @type {Dict<Dict>} By card, as the server sent them. */ export const figures = {};
/** @type {Dict<string>} */
const SIGNS = { circle: "●", "circle-open": "○", diamond: "◆", square: "■", "square-open": "□", x: "✕" };
const ROOMY = 480; // pixels, from which no tick label has to be turned
let width = 0;
let shownRun = -1;

/** @param {Dict} figure @param {number} [room] */
export const inThisLook = (figure, room = width) =>
  themed(figure, { swaps: state.look.dark ? state.setup.dark : null, large: Boolean(state.look.presenting), room });

/** @param {Dict} trace */
function keyEntry({ type, name, marker, line }) {
  const sign = type === "box" ? "▯" : (SIGNS[marker?.symbol] ?? (line?.dash === "dash" ? "┄" : "—"));
  return element("span", {}, element("b", { style: `color: ${(marker ?? line).color}` }, sign), ` ${name}`);
}

/** Plotly's own margins leave spare room, which a short plot cannot afford. @param {Dict} layout */
function tighten(layout) {
  layout.margin = { ...layout.margin, t: 4, b: 38 };
  for (const name of ["xaxis", "xaxis2"]) if (layout[name]) layout[name] = { ...layout[name], automargin: false };
}

/** @param {string} card @param {Dict} figure */
function plot(card, figure) {
  figures[card] = figure;
  const shown = inThisLook(figure);
  const key = byId(`${card}-key`);
  if (key) {
    shown.layout.showlegend = false;
    if (width > ROOMY && !state.look.presenting) tighten(shown.layout);
    key.replaceChildren(...shown.data.filter((/** @type {Dict} */ trace) => trace.showlegend !== false).map(keyEntry));
  }
  setProps(`${card}-plot`, { figure: shown });
}

const replot = () => Object.entries(figures).map(([card, figure]) => plot(card, figure));

/** @param {Dict | null} event Of a click or of pointing. @returns {Dict} */
const effectOf = (event) =>
  JSON.parse(event?.points?.find((/** @type {Dict} */ point) => point.customdata)?.customdata ?? "{}");

/** @param {string} id @param {string} _prop @param {Dict | null} click */
function clicked(id, _prop, click) {
  if (!click) return;
  dash_clientside.set_props(id, { clickData: null }); // so that the same point can be clicked again
  const effect = effectOf(click);
  if (effect.press) act("ask-press", { change: effect.press });
  if (effect.motif) act("motif", { key: effect.motif });
  if (effect.members) act("light", effect);
  if (effect.watch) act("set", { values: { "press.watch": effect.watch } });
  if (effect.member) act("open-member", { name: effect.member });
  if (effect.options) setOptions(effect.options);
}

/** @param {Dict} picked The job and the run behind the dot that was clicked. */
function offerRun({ job, run }) {
  if (!job) return;
  const names = new URLSearchParams(state.scenario.species.map((one) => ["name", one.name])).toString();
  setProps("run-link", { href: url(`_series/${job}/${run}?${names.length < 3500 ? names : ""}`) });
  if (shownRun !== run)
    setTimeout(() => byId("run-card")?.scrollIntoView({ block: "nearest", behavior: "smooth" }), 200);
  shownRun = run;
}

export function startPlots() {
  on("figure", plot);
  on("look", replot);
  on("mounted", replot);
  on("refused", () => reassert("map-plot", "figure")); // a refused drag leaves the line where it was dropped
  on("paint", (slot) => slot === "points" && offerRun(state.paints.points));
  onDash("plot", clicked);
  onDash("pointing", (_id, _prop, event) => emit("frame", effectOf(event).frame ?? null));
  const observer = new ResizeObserver(([{ contentRect }]) => {
    if (width !== contentRect.width) requestAnimationFrame(replot);
    width = contentRect.width;
  });
  observer.observe(/** @type {Element} */ (document.querySelector(".results")));
}
