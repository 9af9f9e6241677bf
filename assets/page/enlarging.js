// One plot, or the graph, can take the whole window.
import { acts } from "./acts.js";

/** @param {Element | null} card */
function enlarge(card) {
  for (const other of document.querySelectorAll(".enlarged")) other.classList.remove("enlarged");
  card?.classList.add("enlarged");
}

export function startEnlarging() {
  acts.enlarge = (_, by) => enlarge(by.closest(".enlarged") ? null : by.closest(".card"));
  document.addEventListener("keydown", ({ key }) => key === "Escape" && enlarge(null));
}
