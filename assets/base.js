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

  clearProblems: () => document.querySelectorAll(".toast.problem").forEach((toast) => toast.remove()),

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
