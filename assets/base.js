// What every other script builds on. Dash loads assets in alphabetical order, so this one comes first.
window.md = {
  acts: {}, // what a button's data-act does in the browser; any other act goes to the server
  listeners: {},

  on(event, listener) {
    (md.listeners[event] ??= []).push(listener);
  },
  emit(event, ...details) {
    for (const listener of md.listeners[event] ?? []) listener(...details);
  },
  byId: (id) => document.getElementById(id),
  same: (a, b) => JSON.stringify(a ?? null) === JSON.stringify(b ?? null),
  url: (path) => JSON.parse(md.byId("_dash-config").textContent).requests_pathname_prefix + path,
  colour: (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim(),

  // Every change to a Dash component wakes all the others, so skip those that change nothing.
  sent: {},
  setProps(id, props) {
    const changed = Object.entries(props).filter(([prop, value]) => md.note(id, prop, value));
    if (!changed.length) return;
    if (id in md.setup.lazy) md.setWhenSeen(id, Object.fromEntries(changed));
    else dash_clientside.set_props(id, Object.fromEntries(changed));
  },

  // Plots and grids are mounted and updated only while their frame is displayed: they cannot size themselves otherwise.
  held: {},
  setWhenSeen(id, props) {
    const frame = md.byId(`${id}-frame`);
    if (!md.held[id]) {
      md.held[id] = { mounted: false };
      new ResizeObserver(() => md.held[id].props && md.setWhenSeen(id, {})).observe(frame);
    }
    const held = md.held[id];
    held.props = { ...held.props, ...props };
    if (!frame.offsetWidth) return;
    const component = md.setup.lazy[id];
    if (held.mounted) dash_clientside.set_props(id, held.props);
    else dash_clientside.set_props(`${id}-frame`, { children: { ...component, props: { ...component.props, ...held.props } } });
    Object.assign(held, { mounted: true, props: null });
  },
  // Record a property's value, and say whether it is new.
  note(id, prop, value) {
    const text = JSON.stringify(value ?? null);
    const isNew = md.sent[`${id}.${prop}`] !== text;
    md.sent[`${id}.${prop}`] = text;
    return isNew;
  },

  toast(text, isProblem = false) {
    let tray = md.byId("toasts");
    if (!tray) tray = document.body.appendChild(Object.assign(document.createElement("div"), { id: "toasts" }));
    if ([...tray.children].some((toast) => toast.textContent === text)) return;
    const toast = Object.assign(document.createElement("div"), { textContent: text, role: "alert" });
    toast.className = isProblem ? "toast problem" : "toast";
    toast.onclick = () => toast.remove();
    tray.append(toast);
    if (tray.children.length > 3) tray.firstChild.remove();
    setTimeout(() => toast.remove(), 4000 + 60 * text.length);
  },

  // Storage can be switched off or full; the page then works on, and says that it will not remember.
  read(storage, key) {
    try {
      return JSON.parse(window[storage].getItem(`motifdash.${key}`));
    } catch {
      return null;
    }
  },
  write(storage, key, value) {
    try {
      window[storage].setItem(`motifdash.${key}`, JSON.stringify(value));
    } catch {
      if (!md.forgetful) md.toast("This browser cannot keep your work for a reload. Use Save to keep it.", true);
      md.forgetful = true;
    }
  },
};

// The functions that Dash calls; each script adds its own.
window.dash_clientside = { ...window.dash_clientside, motifdash: {} };
md.callbacks = window.dash_clientside.motifdash;
