// Dark mode, large type and the introduction. They belong to the person, so they are kept across tabs.

import { act, acts } from "./acts.js";
import { setProps } from "./components.js";
import { byId } from "./dom.js";
import { emit, local, on, state } from "./state.js";

function apply() {
  for (const name of ["dark", "presenting", "introduced"]) {
    document.documentElement.classList.toggle(name, Boolean(state.look[name]));
  }
  document.body.dataset.agThemeMode = state.look.dark ? "dark" : "light";
  setProps("theme", { forceColorScheme: state.look.dark ? "dark" : "light" });
  emit("look");
}

export function startLook() {
  state.look = local.read("look") ?? { dark: matchMedia("(prefers-color-scheme: dark)").matches };
  acts.toggle = ({ name }) => {
    state.look[name] = !state.look[name];
    local.write("look", state.look);
    apply();
  };
  byId("more").addEventListener("toggle", () => document.body.classList.toggle("detailed", byId("more").open));
  on("opening", (outcome) => outcome.own && !state.look.introduced && act("toggle", { name: "introduced" }));
  apply();
}
