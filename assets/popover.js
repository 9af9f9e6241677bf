// The one pop-up that holds a card's help or its downloads.
(() => {
  const box = Object.assign(document.createElement("div"), { id: "popover", hidden: true, role: "group" });
  let owner = null;

  function button(label, kind, act, details) {
    const made = Object.assign(document.createElement("button"), { textContent: label, className: `button ${kind}` });
    Object.assign(made.dataset, { act, with: JSON.stringify(details) });
    return made;
  }

  function close() {
    if (box.contains(document.activeElement)) owner.focus();
    owner?.setAttribute("aria-expanded", false);
    box.hidden = true;
    owner = null;
  }

  function open(by, ...content) {
    const again = owner === by;
    close();
    if (again) return;
    owner = by;
    by.setAttribute("aria-expanded", true);
    box.replaceChildren(...content);
    box.hidden = false;
    by.after(box); // next in the order of tabbing
  }

  md.acts.help = ({ text }, by) => open(by, Object.assign(document.createElement("p"), { textContent: text }), button("Glossary", "link", "dialog", { name: "glossary" }));
  md.acts.downloads = ({ card }, by) => open(by, ...["csv", "png", "svg"].map((format) => button(format.toUpperCase(), "", "save-plot", { card, format })));
  document.addEventListener("click", ({ target }) => target !== owner && !target.matches("#popover p") && close());
  document.addEventListener("keydown", ({ key }) => key === "Escape" && close());
})();
