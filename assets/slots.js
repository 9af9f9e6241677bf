// Asks the server for each slot's view when its inputs change, and keeps only the newest answer.
(() => {
  const PATIENCE = 500; // ms that a change waits for the previous answer before asking anyway
  let slots = [];
  let model = null; // the scenario without its layout, which no result depends on
  let modelText = "";
  let started = null;
  let offline = false;
  md.paints = {};

  const fits = (value, wanted) => (wanted === "*" ? value !== null && value !== undefined : value === wanted);
  const isShown = (slot) => !slot.when.length || slot.when.some((all) => Object.entries(all).every(([name, wanted]) => fits(md.options[name], wanted)));
  const optionsOf = (slot) => Object.fromEntries(slot.options.map((name) => [name, md.options[name] ?? null]));
  const keyOf = (slot) => JSON.stringify(optionsOf(slot)) + (slot.uses_scenario ? modelText : "");

  md.shownSlots = () => slots.filter(isShown).map((slot) => slot.name);
  md.shownPaint = (name) => (md.shownSlots().includes(name) ? md.paints[name] : null) ?? {};
  md.isFresh = (name) => slots.some((slot) => slot.name === name && slot.answered === keyOf(slot));

  function mark() {
    const stale = slots.filter((slot) => isShown(slot) && slot.answered !== keyOf(slot));
    for (const slot of slots) {
      const isStale = stale.includes(slot);
      if (isStale === slot.dimmed) continue;
      slot.dimmed = isStale;
      for (const card of slot.cards) document.documentElement.style.setProperty(`--fresh-${card}`, isStale ? 0.4 : 1);
    }
    document.body.dataset.stale = stale.map((slot) => slot.name).join(" ");
    document.body.dataset.running = slots.filter((slot) => isShown(slot) && slot.job).map((slot) => slot.name).join(" ");
  }

  function ask(slot, wish = "auto") {
    clearTimeout(slot.timer);
    Object.assign(slot, { asked: keyOf(slot), askedAt: Date.now(), waiting: true, timer: null, wish });
    const data = { viewer: md.viewer, options: optionsOf(slot), wish, serial: ++slot.serial };
    dash_clientside.set_props(`ask-${slot.name}`, { data: slot.uses_scenario ? { ...data, scenario: model } : data });
  }

  // A slot with no delay follows a drag as fast as the server answers; the others wait for a pause.
  function refresh(atOnce = false) {
    for (const slot of slots) {
      const key = keyOf(slot);
      if (!isShown(slot) || key === slot.asked) {
        clearTimeout(slot.timer);
        slot.timer = null;
      } else if (!slot.timer || (slot.delay && key !== slot.planned)) {
        clearTimeout(slot.timer);
        slot.planned = key;
        const patience = slot.waiting ? PATIENCE - (Date.now() - slot.askedAt) : 0;
        const wait = Math.max(atOnce ? 0 : slot.delay, patience);
        if (wait > 0) slot.timer = setTimeout(() => ask(slot), wait);
        else ask(slot);
      }
    }
    mark();
  }

  md.callbacks.view = (view) => {
    const slot = slots.find((candidate) => candidate.name === view.slot);
    if (view.serial !== slot.serial) return;
    const isCurrent = slot.asked === keyOf(slot);
    Object.assign(slot, { waiting: false, job: view.job, answeredAt: Date.now() });
    if (!isCurrent && !slot.delay && isShown(slot)) ask(slot);
    for (const [card, figure] of Object.entries(view.figures)) md.plot(card, figure);
    for (const [id, props] of Object.entries(view.props)) md.setProps(id, props);
    if (view.pending) return mark();
    if (isCurrent) {
      md.setOptions(view.options, true);
      slot.asked = slot.answered = keyOf(slot);
    } else slot.answered = null;
    md.paints[slot.name] = view.paint;
    md.emit("paint", slot.name);
    if (isCurrent && Object.keys(view.options).length) refresh();
    mark();
  };

  md.acts.wish = ({ slot, wish }) => {
    ask(slots.find((candidate) => candidate.name === slot), wish);
  };

  // Also the watchdog: a request that got no answer is sent again once the server is back.
  async function poll() {
    const running = slots.filter((slot) => slot.job && isShown(slot));
    const overdue = slots.some((slot) => slot.waiting && Date.now() - slot.askedAt > 2000) || md.isActing();
    if (started && !running.length && !overdue && !offline) return;
    let progress;
    try {
      const reply = await fetch(md.url(`_progress?${new URLSearchParams(running.map((slot) => ["job", slot.job.id]))}`));
      progress = await reply.json();
    } catch {
      offline = true;
    }
    document.body.toggleAttribute("data-offline", !progress);
    if (!progress) return;
    if (offline || (started && started !== progress.started)) {
      for (const slot of slots) if (slot.waiting || slot.job) Object.assign(slot, { asked: null, waiting: false });
      md.emit("reconnected");
      refresh(true);
    }
    [offline, started] = [false, progress.started];
    for (const slot of running) {
      const revision = progress.jobs[slot.job?.id];
      if (revision === undefined || revision === slot.job.revision || slot.waiting || slot.timer) continue;
      // Partial results are redrawn at a pace that leaves the server and the browser time for other things.
      const pause = revision?.startsWith("running") ? Math.max(500, 3 * (slot.answeredAt - slot.askedAt)) : 0;
      if (Date.now() - slot.answeredAt >= pause) ask(slot);
    }
  }

  md.on("start", () => {
    slots = md.setup.slots.map((slot) => ({ ...slot, serial: 0 }));
    const loop = () => poll().finally(() => setTimeout(loop, offline ? 2000 : 350));
    loop();
  });
  md.on("scenario", (how) => {
    const { title, note, species, ...rest } = md.scenario;
    model = { ...rest, species: species.map(({ x, y, ...one }) => one) };
    modelText = JSON.stringify(model);
    if (!(how.first && md.isActing())) refresh(how.fresh || how.first);
  });
  md.on("refused", () => refresh());
  md.on("options", (changed, guessed) => model && !guessed && refresh(changed.some((name) => md.setup.slots.some((slot) => slot.when.some((all) => name in all)))));
})();
