// Sets the properties of Dash components, and mounts tabs, plots and grids only when they are first displayed.
//
// Every change to a component costs time for each mounted one. And a plot or grid cannot size itself while hidden.
(() => {
  const known = {}; // by id, each property's last value as JSON
  const owner = {}; // by id, the lazy part that holds that component
  const parts = {};

  // Record a property's value, and say whether it is new.
  md.note = (id, prop, value) => {
    const text = JSON.stringify(value ?? null);
    const isNew = (known[id] ??= {})[prop] !== text;
    known[id][prop] = text;
    return isNew;
  };
  md.recall = (id, prop) => JSON.parse(known[id]?.[prop] ?? "null");
  md.forget = (id, prop) => delete known[id]?.[prop];

  md.setProps = (id, props) => {
    const changed = Object.fromEntries(Object.entries(props).filter(([prop, value]) => md.note(id, prop, value)));
    const part = parts[owner[id]];
    if (!Object.keys(changed).length) return;
    if (id in parts) {
      if (part.mounted) part.waiting = { ...part.waiting, ...changed };
      show(id);
    } else if (!part || part.mounted) dash_clientside.set_props(id, changed);
  };

  function walk(node, visit) {
    if (Array.isArray(node)) node.forEach((child) => walk(child, visit));
    else if (node?.props) {
      visit(node.props);
      walk(node.props.children, visit);
    }
  }

  function show(id) {
    const part = parts[id];
    if (!md.byId(`${id}-frame`)?.offsetWidth) return;
    if (part.waiting) dash_clientside.set_props(id, part.waiting);
    part.waiting = null;
    if (part.mounted || !(part.isTab || known[id])) return;
    part.mounted = true;
    const component = structuredClone(md.setup.lazy[id]);
    walk(component, (props) => Object.keys(known[props.id] ?? {}).forEach((prop) => (props[prop] = md.recall(props.id, prop))));
    dash_clientside.set_props(`${id}-frame`, { children: component });
    setTimeout(watchFrames);
  }

  function watchFrames() {
    for (const [id, part] of Object.entries(parts)) {
      if (part.watched || parts[owner[`${id}-frame`]]?.mounted === false) continue;
      if (!md.byId(`${id}-frame`)) return void setTimeout(watchFrames, 20);
      part.watched = true;
      new ResizeObserver(() => requestAnimationFrame(() => show(id))).observe(md.byId(`${id}-frame`));
    }
    md.emit("mounted");
  }

  md.on("setup", () => {
    for (const [id, component] of Object.entries(md.setup.lazy)) {
      parts[id] = { mounted: false, isTab: Boolean(component.props.children) };
      walk(component, (props) => props.id && (owner[props.id] = id));
    }
    watchFrames();
  });
})();
