// Keeps the cursor in a box as the user left it, or the next key would change what is stored.
//
// A new value from the server drops the selection, and a grid selects a cell's text some time after opening it.
import { byId, DRAWN } from "./dom.js";

/** @type {{box: HTMLInputElement, place: number | "all"} | null} Until the next key or click. */
let left = null;

/** @param {HTMLInputElement} box */
const isAllSelected = (box) => box.selectionStart === 0 && box.selectionEnd === box.value.length;

function restore() {
  if (!left || left.box !== document.activeElement) return;
  if (left.place === "all") left.box.select();
  else if (isAllSelected(left.box)) left.box.setSelectionRange(left.place, left.place);
}

/** @param {string} id A component that is about to get new properties. */
export function keepSelected(id) {
  const box = document.activeElement;
  if (left?.box === box || !(box instanceof HTMLInputElement && byId(id)?.contains(box) && isAllSelected(box))) return;
  left = { box, place: "all" };
  setTimeout(restore, DRAWN);
}

export function watchCursor() {
  document.addEventListener("input", ({ target }) => {
    if (target instanceof HTMLInputElement && target.selectionEnd) left = { box: target, place: target.selectionEnd };
  });
  for (const kind of ["keydown", "pointerdown", "focusout"]) {
    document.addEventListener(
      kind,
      () => {
        if (kind === "keydown") restore();
        left = null;
      },
      true,
    );
  }
}
