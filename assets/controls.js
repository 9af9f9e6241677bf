// Binds controls to the scenario (set-…) and to view options (opt-…), and buttons to their acts.
(() => {
  const pathOf = (id) => id.split("--")[0].split("-").slice(1);
  const propOf = (id) => md.setup.controls[id][0];
  const controls = (prefix) => Object.keys(md.setup.controls).filter((id) => id.startsWith(prefix));
  const selected = () => md.scenario.species.find((one) => one.id === md.options.selected);

  function showSettings() {
    for (const id of controls("set-")) {
      let value = pathOf(id).reduce((place, key) => place?.[key], md.scenario) ?? "";
      if (id === "set-transect-methods") value = value.length === 1 ? value[0] : "";
      md.setProps(id, { [propOf(id)]: value });
    }
    for (const [name, [low, high]] of Object.entries(md.scenario.ranges)) {
      md.setProps(`range-${name}`, { value: low === high ? `${low}` : `${low}–${high}` });
    }
    for (const button of document.querySelectorAll(".motif")) {
      button.setAttribute("aria-pressed", button.id === `motif-${md.scenario.motif}`);
    }
    document.body.classList.toggle("rosenzweig", Boolean(md.scenario.rosenzweig));
  }

  function showSpecies() {
    const all = md.scenario.species.map((one) => ({ value: String(one.id), label: one.name }));
    for (const id of ["find", "opt-new_predator", "opt-new_prey"]) md.setProps(id, { data: all });
    const one = selected();
    document.body.classList.toggle("has-selection", Boolean(one));
    if (!one) return;
    const prey = md.scenario.links.filter(([predator]) => predator === one.id).map((link) => String(link[1]));
    md.setProps("species-name", { value: one.name });
    md.setProps("species-prey", { data: all.filter((other) => other.value !== String(one.id)), value: prey });
  }

  function showOptions(names) {
    for (const name of names) {
      const [prop, blank] = md.setup.controls[`opt-${name}`] ?? [];
      if (prop) md.setProps(`opt-${name}`, { [prop]: md.options[name] ?? blank });
    }
    for (const id of controls("dialog-")) md.setProps(id, { opened: id === `dialog-${md.options.dialog}` });
    document.body.classList.toggle("learning", Boolean(md.options.lessons));
    document.body.classList.toggle("tabling", md.options.dialog === "table");
    if (!names.includes("selected") || !md.scenario) return;
    showSpecies();
    const sidebar = document.querySelector(".sidebar");
    const top = selected() ? md.byId("inspector").offsetTop : 0;
    sidebar.scrollTo({ top, behavior: "smooth" });
  }

  function setting(id, value) {
    const path = pathOf(id);
    // A slider cannot leave its bounds, so it need not wait for the server's check.
    if (path[0] === "ranges") return md.edit((scenario) => (scenario.ranges[path[1]] = value), id);
    if (id === "set-transect-methods") value = value ? [value] : null;
    md.send("set", { values: { [path.join(".")]: value === "" && id !== "set-title" ? null : value } });
  }

  // The transect as typed or dragged. A parameter that stays at its current value is left out.
  function setPath(path) {
    const shown = md.paints.map.path;
    const moved = Object.entries(path).filter(([name, ends]) => ends[0] !== ends[1] || !md.same(ends, shown[name]) || name in (md.scenario.transect.path ?? {}));
    md.send("set", { values: { "transect.path": Object.fromEntries(moved) } });
  }

  function changed(id, value) {
    if (id.startsWith("set-")) setting(id, value);
    else if (id.startsWith("range-")) {
      const ends = value.trim().replace(/(\d),(\d)/g, "$1.$2").split(/(?<=\d)\s*(?:[-–—:;, ]|to)\s*/);
      md.send("set", { values: { [`ranges.${id.slice(6)}`]: ends.length === 1 ? [ends[0], ends[0]] : ends } });
    } else if (id.startsWith("opt-")) md.setOptions({ [id.slice(4)]: value });
    else if (id.startsWith("dialog-") && !value && id === `dialog-${md.options.dialog}`) md.setOptions({ dialog: null });
    else if (id.startsWith("path-") && md.paints.map?.path) {
      const path = structuredClone(md.paints.map.path);
      path[md.options[`map_${id[5]}`]][id[6]] = value;
      setPath(path);
    } else if (id === "species-name" && selected()) md.send("change", { id: md.options.selected, field: "name", value });
    else if (id === "species-prey" && selected()) md.send("diet", { id: md.options.selected, prey: value });
    else if (id === "find" && value !== null) {
      md.find(Number(value));
      md.setProps("find", { value: null, searchValue: "" });
    } else if (id === "kick-time") md.emit("time", value / 100);
  }

  md.callbacks.control = () => {
    for (const { prop_id, value } of dash_clientside.callback_context.triggered) {
      const [id, prop] = prop_id.split(".");
      // Our own updates come back through here too; `note` tells them from the user's.
      if (md.scenario && id in md.setup.controls && md.note(id, prop, value)) changed(id, value);
    }
  };

  md.callbacks.dragged = (layout) => {
    const { path, bounds } = md.paints.map ?? {};
    if (!path || !Object.keys(layout ?? {}).some((key) => key.startsWith("shapes[0]"))) return;
    const entries = ["x", "y"].map((axis) => {
      const name = md.options[`map_${axis}`];
      const within = (value) => Math.min(Math.max(Number(value.toFixed(3)), bounds[name][0]), bounds[name][1]);
      return [name, [0, 1].map((end) => within(layout[`shapes[0].${axis}${end}`] ?? path[name][end]))];
    });
    setPath(Object.fromEntries(entries));
  };

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-act]");
    if (button && md.scenario) md.act(button.dataset.act, JSON.parse(button.dataset.with), button);
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.id.startsWith("opt-sample")) md.act("sample");
  });

  md.on("paint", (slot) => slot === "lesson" && setTimeout(() => md.byId("lesson-outcome")?.scrollIntoView({ block: "nearest", behavior: "smooth" }), 100));

  const showAll = () => {
    showSettings();
    showSpecies();
  };
  md.on("scenario", (how) => {
    if (how.fresh) md.setOptions({ selected: null, selected_link: null, point: null, map_x: null, map_y: null });
    if (!how.first) md.setOptions({ mode: null });
    showAll();
  });
  md.on("refused", () => {
    showAll();
    for (const [name, ends] of Object.entries(md.paints.map?.path ?? {})) {
      ends.forEach((value, end) => md.setProps(`path-${name === md.options.map_x ? "x" : "y"}${end}`, { value }));
    }
  });
  md.on("options", showOptions);
})();
