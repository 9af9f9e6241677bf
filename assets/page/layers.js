import { differences, scene } from "./graph.js";
import { isFresh, ownPaint, shownPaint } from "./slots.js";
import { state } from "./state.js";

/**
 * `ids` are the nodes that `values` belong to. With a `limit` the scale runs both ways from zero, and down to no loss beyond a `floor`.
 * Only a `red`
 * layer is a matter of blame, and a `blank` one has no scale. A `passing` layer is one to go back from, and `outline`
 * says what the `leaders` are. `spots` are the hot spots in their order, and those `aside` are faded.
 * One that is `listed` has a list of them under the graph. One with `readings` has values from 0 to 1, which stand for its `ends`.
 * @typedef {{ids: string[], values?: number[], title: string, label?: string, limit?: number, floor?: number, passing?: boolean,
 *   leaders?: string[], outline?: string, unsure?: boolean[], readings?: string[], ends?: string[],
 *   red?: boolean, blank?: boolean, spots?: string[][], aside?: string[], listed?: boolean,
 *   say?: (value: number) => string}} Layer
 */

const SURE = 0.8; // as in motifdash/analyses/press/finding.py

/** @param {number[]} values */
const largest = (values) => values.reduce((most, x) => Math.max(most, Math.abs(x)), 1e-9);
/** @param {number} share */
const signedPercent = (share) => `${share < 0 ? "−" : "+"}${Number((100 * Math.abs(share)).toPrecision(2))}%`;
/** @param {number} x */
const signedShare = (x) => `${x < 0 ? "−" : "+"}${Math.abs(x).toFixed(2)}`;
/** @param {number[]} [ids] */
const nodesOf = (ids = []) => ids.map((id) => `s${id}`);

/**
 * @param {number | null} time Where the kick's playback stands, from 0 to 1.
 * @param {number | null} frame The amount of a sweep that is pointed at.
 * @returns {Layer}
 */
export function layer(time, frame) {
  const shown = scene();
  const kick = shownPaint("kick");
  const press = shownPaint("press");
  const ids = shown
    ? Object.keys(shown.scene.nodes).map((i) => `v${i}`)
    : nodesOf(state.scenario.species.map((one) => one.id));
  if (time !== null && kick.frames) {
    const now = Math.round(time * (kick.times.length - 1));
    const title = `Deviation at time ${Number(kick.times[now].toPrecision(3))}, as a part of the kick`;
    return {
      ids,
      values: kick.frames[now],
      limit: largest(kick.frames.flat()),
      title,
      passing: true,
      say: signedShare,
    };
  }
  const mode = shownPaint("eigenvector");
  if (mode.values) return { ids, values: mode.values, title: mode.title, passing: true };
  if (shown)
    return {
      ids,
      values: shown.values,
      title: shown.title,
      label: shown.label,
      red: true,
      blank: !shown.blamed,
      leaders: shown.members.map((/** @type {number} */ i) => ids[i]),
    };
  if (press.values) {
    const pressed = nodesOf(press.ids);
    const others = press.values.filter((/** @type {number} */ _, /** @type {number} */ i) => !press.held.includes(i));
    const leaders = press.targets.map((/** @type {number} */ i) => pressed[i]);
    const unsure = press.agreement.map((/** @type {number} */ share) => share < SURE);
    return {
      ids: pressed,
      values: press.values,
      limit: largest(others.length ? others : press.values),
      title: press.title,
      label: press.label,
      leaders,
      floor: 1,
      outline: "pressed",
      unsure,
      say: signedPercent,
    };
  }
  const own = ownPaint();
  if (own.layer) {
    const { frames, inPercent, outlined } = own.layer;
    const say = inPercent ? signedPercent : signedShare;
    return { ...own.layer, ...frames?.[frame ?? -1], say, ids, leaders: nodesOf(own.picking?.ids ?? outlined) };
  }
  const ranking = shownPaint("ranking");
  if (ranking.values)
    return { ...ranking, title: ranking.title, ids: nodesOf(ranking.ids), aside: nodesOf(ranking.aside) };
  return blame();
}

/** @returns {Layer} */
function blame() {
  const colours = state.paints.colours ?? {};
  const leaders = nodesOf(state.options.lesson ? leadersOfExample(colours) : colours.group);
  const aside = nodesOf(colours.aside);
  const { label } = colours;
  if (differences()) {
    const limit = Math.max(Math.ceil(10 * largest(colours.change) - 1e-9) / 10, 0.1);
    const title = "Change since the baseline in how often it amplifies shocks";
    return {
      ids: nodesOf(colours.ids),
      values: colours.change,
      limit,
      title,
      label,
      leaders,
      aside,
      say: signedPercent,
    };
  }
  const ensemble = isFresh("ensemble") ? shownPaint("ensemble") : {};
  if (ensemble.values)
    return { ids: nodesOf(ensemble.ids), values: ensemble.values, title: ensemble.title, label: ensemble.label, aside };
  const { ids, values, title = "", red, blank = true, spots = [] } = colours;
  return {
    ids: nodesOf(ids),
    values,
    title,
    label,
    leaders,
    red,
    blank,
    aside,
    spots: spots.map(nodesOf),
    listed: true,
  };
}

/** A lesson speaks of one example state, so there the outline is that state's. @param {Dict} colours */
function leadersOfExample(colours) {
  const example = isFresh("census") && shownPaint("census").leaders ? state.paints.census : (state.paints.state ?? {});
  const drivers = (colours.blamed && example.leaders?.[state.scenario.motif]) || [];
  return drivers.map((/** @type {number} */ i) => example.ids[i]);
}
