// What the graph's colours show at present: a kick, an eigenvector, a scene, a press, a change or participation.
import { byId } from "./dom.js";
import { differences, scene } from "./graph.js";
import { isFresh, shownPaint } from "./slots.js";
import { state } from "./state.js";

/**
 * `ids` are the nodes that `values` belong to. With a `limit` the scale runs both ways from zero. A `passing`
 * layer is one to go back from, and `outline` says what the `leaders` are.
 * @typedef {{ids: string[], values?: number[], title: string, label?: string, limit?: number, passing?: boolean,
 *   leaders?: string[], outline?: string, unsure?: boolean[], say?: (value: number) => string}} Layer
 */

const SURE = 0.8; // as in motifdash/studies/pressing.py

/** @param {number[]} values */
const largest = (values) => values.reduce((most, x) => Math.max(most, Math.abs(x)), 1e-9);
/** @param {number} share */
const signedPercent = (share) => `${share < 0 ? "−" : "+"}${Number((100 * Math.abs(share)).toPrecision(2))}%`;
/** @param {number[]} [ids] */
const nodesOf = (ids = []) => ids.map((id) => `s${id}`);

/** @param {number | null} time Where the kick's playback stands, from 0 to 1. @returns {Layer} */
export function layer(time) {
  const [shown, kick, press] = [scene(), shownPaint("kick"), shownPaint("press")];
  const ids = shown
    ? Object.keys(shown.scene.nodes).map((i) => `v${i}`)
    : nodesOf(state.scenario.species.map((one) => one.id));
  if (time !== null && kick.frames) {
    const frame = Math.round(time * (kick.times.length - 1));
    const title = `Deviation at time ${Number(kick.times[frame].toPrecision(3))}, as a part of the kick`;
    return {
      ids,
      values: kick.frames[frame],
      limit: largest(kick.frames.flat()),
      title,
      passing: true,
      say: (x) => `${x < 0 ? "−" : "+"}${Math.abs(x).toFixed(2)}`,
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
      leaders: shown.members.map((/** @type {number} */ i) => ids[i]),
    };
  if (press.values) {
    const own = nodesOf(press.ids);
    const others = press.values.filter(
      (/** @type {number} */ _, /** @type {number} */ i) => !press.targets.includes(i),
    );
    const [leaders, unsure] = [
      press.targets.map((/** @type {number} */ i) => own[i]),
      press.agreement.map((/** @type {number} */ share) => share < SURE),
    ];
    return {
      ids: own,
      values: press.values,
      limit: largest(others.length ? others : press.values),
      title: "Change in biomass under the press",
      label: press.label,
      leaders,
      outline: "pressed",
      unsure,
      say: signedPercent,
    };
  }
  return participation();
}

/** @returns {Layer} */
function participation() {
  const { motif } = state.scenario;
  const [colours = {}, larger] = [state.paints.colours, isFresh("ensemble") ? shownPaint("ensemble") : {}];
  const example = isFresh("census") && shownPaint("census").leaders ? state.paints.census : (state.paints.state ?? {});
  const kind = `the most reactive ${byId(`motif-${motif}`).title.toLowerCase()} motif`;
  const leaders = (example.leaders?.[motif] ?? []).map((/** @type {number} */ i) => `s${example.ids[i]}`);
  if (differences()) {
    const limit = Math.max(Math.ceil(10 * largest(colours.change) - 1e-9) / 10, 0.1);
    return {
      ids: nodesOf(colours.ids),
      values: colours.change,
      limit,
      title: `Change since the baseline in how often in ${kind}`,
      label: colours.label,
      leaders,
      say: signedPercent,
    };
  }
  const source = larger.participation ? larger : colours;
  return {
    ids: nodesOf(source.ids),
    values: source.participation?.[motif],
    title: `How often in ${kind}`,
    label: source.label,
    leaders,
  };
}
