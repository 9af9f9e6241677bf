// The scenario lives here, in the browser: its history, its storage, and the queue of changes to it.
(() => {
  const MOST_UNDO = 100;
  let past = [];
  let future = [];
  let last = { key: null, at: 0 };
  let own = null; // the user's scenario, history and view while a lesson has the page
  const queue = [];
  let sent = null;
  let serial = 0;

  function show(scenario, how = {}) {
    md.scenario = scenario;
    md.write("sessionStorage", "scenario", scenario);
    if (!own) md.write("localStorage", "scenario", scenario);
    md.byId("tool-undo").disabled = !past.length;
    md.byId("tool-redo").disabled = !future.length;
    md.emit("scenario", how);
  }

  // Changes with the same `key` in quick succession, such as one drag of a slider, are one undo step.
  function commit(scenario, how = {}) {
    if (!md.same(scenario, md.scenario)) {
      if (!how.key || how.key !== last.key || Date.now() - last.at > 800) past = [...past.slice(-MOST_UNDO), md.scenario];
      last = { key: how.key, at: Date.now() };
      future = [];
    }
    show(scenario, how);
  }

  // One at a time, so that each change starts from the result of the one before.
  function advance() {
    while (!sent && queue.length) {
      const next = queue.shift();
      if (typeof next === "function") next();
      else send(next);
    }
    document.body.toggleAttribute("data-acting", Boolean(sent));
  }

  function send(action) {
    sent = action;
    const options = { ...md.options, ...action, shown: md.shownSlots() };
    dash_clientside.set_props("ask-action", { data: { viewer: md.viewer, scenario: md.scenario, options, serial: ++serial } });
  }

  md.enqueue = (work) => {
    queue.push(work);
    advance();
  };
  md.act = (act, details = {}, button = null) => (md.acts[act] ? md.acts[act](details, button) : md.send(act, details));
  md.send = (act, details = {}) => md.enqueue({ ...details, act });
  md.edit = (change, key) =>
    md.enqueue(() => {
      const copy = structuredClone(md.scenario);
      change(copy);
      commit(copy, { key });
    });
  md.isActing = () => Boolean(sent);
  md.on("reconnected", () => sent && send(sent));

  md.callbacks.outcome = (outcome) => {
    if (outcome.serial !== serial) return;
    md.clearProblems();
    if (outcome.error) {
      md.toast(outcome.error, true);
      md.emit("refused");
    }
    if (outcome.borrowed && !own) {
      own = { scenario: md.scenario, past, future, tab: md.options.tab };
      md.write("sessionStorage", "own", { ...own, past: [], future: [] });
    }
    if (outcome.scenario) commit(outcome.scenario, { fresh: outcome.fresh, fit: outcome.fit });
    if (outcome.borrowed) {
      past = [];
      show(md.scenario);
    }
    for (const [id, props] of Object.entries(outcome.props ?? {})) md.setProps(id, props);
    if (outcome.options) md.setOptions(outcome.options);
    if (outcome.notes?.length) md.toast(outcome.notes.join(" "));
    if (outcome.download) md.downloadText(outcome.download.name, outcome.download.text);
    sent = null;
    advance();
  };

  function travel(from, to) {
    if (!from().length) return;
    to().push(md.scenario);
    last.key = null;
    const scenario = from().pop();
    show(scenario, { fresh: scenario.title !== md.scenario.title });
  }
  md.acts.undo = () => md.enqueue(() => travel(() => past, () => future));
  md.acts.redo = () => md.enqueue(() => travel(() => future, () => past));
  md.acts.motif = ({ key }) => {
    md.acts.unpaint();
    md.edit((scenario) => (scenario.motif = key), "motif");
  };

  const address = () => location.origin + location.pathname;
  md.acts.share = () => md.send("share", { address: address() });
  md.acts["lesson-link"] = ({ name }) => {
    const link = `${address()}#lesson=${encodeURIComponent(name)}`;
    md.setProps("share-text", { children: "This link opens the lesson at its first step." });
    md.setProps("share-row", { hidden: false });
    md.setProps("share-link", { value: link });
    md.setProps("share-copy", { content: link });
    md.setOptions({ dialog: "share" });
  };
  md.acts["leave-lessons"] = () =>
    md.enqueue(() => {
      const kept = own;
      own = null;
      md.write("sessionStorage", "own", null);
      md.setOptions({ lessons: false, lesson: null, tab: kept?.tab ?? md.options.tab });
      if (!kept) return;
      ({ past, future } = kept);
      show(kept.scenario, { fresh: true });
    });

  // A link is opened as an ordinary change, so Undo gives back what was open before.
  function followLink() {
    const link = new URLSearchParams(location.hash.slice(1));
    if (link.has("s")) {
      md.acts["leave-lessons"]();
      md.send("open-link", { token: link.get("s") });
    } else if (link.has("lesson")) md.send("lesson", { name: link.get("lesson"), step: 0 });
    else return;
    history.replaceState(null, "", location.pathname + location.search);
  }

  const isScenario = (value) => value?.version === 1 && ["species", "links"].every((key) => Array.isArray(value[key])) && value.ranges;

  md.openFirstScenario = () => {
    own = md.read("sessionStorage", "own");
    const kept = ["sessionStorage", "localStorage"].map((storage) => md.read(storage, "scenario"));
    md.scenario = kept.find(isScenario) ?? md.setup.example;
    followLink();
    show(md.scenario, { first: true });
    addEventListener("hashchange", followLink);
  };
})();
