// Starts the page once Dash has drawn it.
md.callbacks.start = function start(setup) {
  if (md.setup) return;
  if (!md.byId("tool-undo")) return void setTimeout(start, 10, setup);
  md.setup = setup;
  md.emit("setup");
  for (const [id, [prop, value]] of Object.entries(setup.controls)) {
    md.note(id, prop, id.startsWith("dialog-") ? false : value);
    if (id.startsWith("opt-")) md.options[id.slice(4)] = md.defaultOption(id.slice(4));
  }
  // Jobs belong to a viewer. A reload keeps it; a duplicated tab copies the storage but must not share it.
  const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
  const random = () => [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(36)).join("");
  md.viewer = (reloaded && md.read("sessionStorage", "viewer")) || random();
  md.write("sessionStorage", "viewer", md.viewer);
  md.look = md.read("localStorage", "look") ?? { dark: matchMedia("(prefers-color-scheme: dark)").matches };
  md.applyLook();
  md.emit("start");
  md.setOptions(md.read("sessionStorage", "options") ?? {}, true);
  md.openFirstScenario();
  if (setup.notice) md.toast(setup.notice, true);
};
