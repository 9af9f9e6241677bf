// One finger scrolls the page, also over the graph or a plot, which would otherwise take it as a drag.
import { targetOf } from "./dom.js";

/** A tap still reaches them, as a click. So do two fingers, and any touch once they are enlarged. */
export function startTouch() {
  document.addEventListener(
    "touchstart",
    (event) => {
      const drawing = targetOf(event).closest("#canvas, .js-plotly-plot");
      if (drawing && event.touches.length === 1 && !drawing.closest(".enlarged")) event.stopPropagation();
    },
    { capture: true, passive: true },
  );
}
