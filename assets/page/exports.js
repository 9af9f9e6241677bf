// Files out: tables and pictures.
import { picture } from "../logic/picture.js";
import { csv, numbers } from "../logic/tables.js";
import { acts } from "./acts.js";
import { byId, colour, element, toast } from "./dom.js";
import { graph } from "./graph.js";
import { levelsOnScreen } from "./legend.js";
import { paint, painted } from "./painting.js";
import { figures, inThisLook } from "./plots.js";
import { send } from "./scenario.js";
import { url } from "./server.js";
import { on, state } from "./state.js";

const PRINT_WIDTH = 480; // pixels, at which the type is 6 pt in a journal's column of 85 mm

/** @param {string} name @param {string} href */
function download(name, href) {
  element("a", { href, download: name }).click();
  if (href.startsWith("blob:")) setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * The mark at the start of a CSV file makes Excel read it as UTF-8.
 * @param {string} name @param {string} text
 */
const downloadText = (name, text) =>
  download(name, URL.createObjectURL(new Blob([name.endsWith(".csv") ? "\ufeff" : "", text])));

/** @param {{card: string, format: string}} wanted */
async function savePlot({ card, format }) {
  if (state.tables[card] && format === "csv") return send("save-table", { card });
  if (!figures[card] || byId(`${card}-empty`).textContent) return toast("This panel has nothing to download yet.");
  if (format === "csv") return downloadText(`${card}.csv`, csv(numbers(figures[card])));
  const size = {
    width: PRINT_WIDTH,
    height: Math.max(byId(`${card}-plot`).offsetHeight, 380),
    scale: format === "png" ? 4 : 1,
  };
  download(`${card}.${format}`, await Plotly.toImage(inThisLook(figures[card], size.width), { format, ...size }));
}

/** The hot spots that are listed under the graph, each with its own reactivity. */
function hotSpots() {
  const rows = byId("spots").hidden ? [] : [...byId("spots").querySelectorAll("li:has(.badge)")];
  return rows.map((row, rank) => {
    const [, names, rate] = [...row.children].map((cell) => cell.textContent);
    return `${rank ? "Next" : "First"} hot spot: ${names} (reactivity ${rate}).`;
  });
}

/** @param {{format: string}} wanted */
async function saveGraph({ format }) {
  const { cy } = graph;
  if (!cy.nodes().length) return toast("The web has no species to draw yet.");
  const [ink, muted, paper] = ["ink", "muted", "paper"].map(colour);
  paint(true);
  const [title, low, high, ...key] = ["title", "low", "high", "source", "key"].map(
    (part) => byId(`legend-${part}`).textContent,
  );
  const notes = [...key, ...hotSpots()];
  const web = cy.svg({ full: false });
  const unnamed = cy
    .nodes(":visible")
    .filter((/** @type {Cy} */ node) => !node.style("label"))
    .map((/** @type {Cy} */ node) => ({
      name: node.data("name"),
      ...node.renderedPosition(),
      size: node.renderedWidth(),
      ink: node.style("color"),
    }));
  paint();
  const svg = picture(web, {
    unnamed,
    width: cy.width(),
    height: cy.height(),
    levels: levelsOnScreen(),
    ramp: byId("legend-bar").hidden ? [] : painted.ramp,
    title,
    low,
    high,
    notes,
    ink,
    muted,
    paper,
  });
  if (format === "svg") return downloadText("web.svg", svg);
  const image = element("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const canvas = element("canvas", { width: 4 * image.width, height: 4 * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  download("web.png", canvas.toDataURL());
}

export function startExports() {
  on("download", downloadText);
  acts["save-plot"] = savePlot;
  acts["save-graph"] = saveGraph;
  acts.template = ({ name }) => download(`motifdash-${name}.zip`, url(`_templates/${name}.zip`));
}
