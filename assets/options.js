// View options: the open tab, the selection, uploads. They survive a reload but are not in the scenario.
md.options = {};

// A list that was never chosen is null, which differs from one that was emptied.
md.defaultOption = (name) => {
  const value = md.setup.controls[`opt-${name}`]?.[1] ?? null;
  return Array.isArray(value) ? null : value;
};

// `guessed` marks values that the server filled in: they reset nothing and need no new request.
md.setOptions = (changes, guessed = false) => {
  const changed = [];
  const put = (name, value) => {
    if (md.same(md.options[name], value)) return;
    md.options[name] = value;
    changed.push(name);
    if (guessed) return;
    for (const other of md.setup.resets[name] ?? []) if (!(other in changes)) put(other, md.defaultOption(other));
  };
  for (const [name, value] of Object.entries(changes)) put(name, value ?? md.defaultOption(name));
  if (!changed.length) return;
  md.write("sessionStorage", "options", { ...md.options, dialog: null });
  md.emit("options", changed, guessed);
};

md.acts.options = (changes) => md.setOptions(changes);
md.acts.dialog = ({ name }) => md.setOptions({ dialog: name });
md.acts.table = () => md.setOptions({ dialog: md.options.dialog === "table" ? null : "table" });
md.acts.lessons = () => (md.options.lessons ? md.acts["leave-lessons"]() : md.setOptions({ lessons: true }));

// Dark and presentation modes belong to the person, so they are kept across tabs.
md.look = {};
md.applyLook = () => {
  const root = document.documentElement;
  for (const name of ["dark", "presenting"]) {
    root.classList.toggle(name, Boolean(md.look[name]));
    md.byId(`toggle-${name}`).setAttribute("aria-pressed", Boolean(md.look[name]));
  }
  document.body.dataset.agThemeMode = md.look.dark ? "dark" : "light";
  md.setProps("theme", { forceColorScheme: md.look.dark ? "dark" : "light" });
  md.emit("look");
};
md.acts.toggle = ({ name }) => {
  md.look[name] = !md.look[name];
  md.write("localStorage", "look", md.look);
  md.applyLook();
};
