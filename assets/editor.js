// Editing on the graph, by mouse and by keyboard.
(() => {
  let linking = false;
  let prey = null; // the first end of a link in the making
  const species = (id) => md.scenario.species.find((one) => one.id === id);
  const select = (selected = null, selected_link = null) => md.setOptions({ selected, selected_link });

  function status() {
    const link = md.options.selected_link;
    const hasLink = link && md.scenario.links.some(([a, b]) => a === link[0] && b === link[1]);
    if (prey !== null && !species(prey)) prey = null;
    let hint = hasLink ? `${species(link[0]).name} eats ${species(link[1]).name}` : "";
    if (linking) hint = prey === null ? "Click a prey, then its predator. Esc to stop." : `Who eats ${species(prey).name}? Click the predator.`;
    if (!md.scenario.species.length) hint = "Press + Species, or double-click here, to begin.";
    md.byId("graph-hint").textContent = md.scene() ? "" : hint;
    md.byId("tool-link").setAttribute("aria-pressed", linking);
    md.byId("tool-reverse").disabled = !hasLink;
    md.byId("tool-delete").disabled = !hasLink && !species(md.options.selected);
  }

  function setLinking(on, from = null) {
    [linking, prey] = [on, from];
    status();
  }

  function pick(id) {
    if (!linking || prey === null) {
      if (linking) setLinking(true, id);
      return select(id);
    }
    if (id !== prey) md.send("link", { predator: id, prey });
    setLinking(true);
    select();
  }

  // The first free place on a ring, where no three are in line and so no link hides behind a species.
  function freePlace() {
    const { x1, y1, w, h } = md.cy.extent();
    const turns = [0, 3, 6, 9, 1.5, 4.5, 7.5, 10.5, 0.75, 3.75, 6.75, 9.75, 2.25, 5.25, 8.25, 11.25].map((hour) => (hour * Math.PI) / 6);
    const ring = (reach) => turns.map((turn) => ({ x: Math.round(x1 + w * (0.5 - reach * Math.sin(turn))), y: Math.round(y1 + h * (0.5 + reach * Math.cos(turn))) }));
    const grid = [...ring(0.33), ...ring(0.16)];
    const room = (place) => Math.min(0.12 * w, ...md.scenario.species.map((one) => Math.hypot(one.x - place.x, one.y - place.y)));
    return grid.reduce((best, place) => (room(place) > room(best) ? place : best));
  }

  function move(id, to) {
    md.edit((scenario) => {
      const one = scenario.species.find((other) => other.id === id);
      if (one) Object.assign(one, { x: Math.round(to(one).x), y: Math.round(to(one).y) });
    }, `move ${id}`);
  }

  md.acts.add = (place) => md.enqueue(() => md.send("add", "x" in place ? place : freePlace()));
  md.acts.linking = () => setLinking(!linking);
  md.acts["reverse-selected"] = () => md.options.selected_link && md.send("reverse", { link: md.options.selected_link });
  md.acts.delete = () => {
    const { selected, selected_link } = md.options;
    if (selected_link) md.send("remove", { links: [selected_link] });
    else if (species(selected)) md.send("remove", { species: [selected] });
    select();
  };
  md.find = (id) => {
    select(id);
    const node = md.cy.$id(`s${id}`);
    const { x1, x2, y1, y2 } = md.cy.extent();
    const { x, y } = node.position() ?? {};
    if (x < x1 || x > x2 || y < y1 || y > y2) md.cy.center(node);
  };

  function bringOut(node) {
    const { cy } = md;
    cy.batch(() => {
      cy.elements().removeClass("near far food hovered");
      if (!node?.length || linking) return;
      const near = node.closedNeighborhood().addClass("near");
      node.addClass("hovered").incomers("edge").addClass("food");
      if (cy.edges().length > 40) cy.elements().difference(near).addClass("far");
    });
  }
  const bringOutSelected = () => md.cy && bringOut(md.cy.edges().length > 40 ? md.cy.$id(`s${md.options.selected}`) : null);

  function tip(event) {
    const box = md.byId("graph-tip");
    const element = event?.target;
    const name = (end) => element[end]().data("name");
    if (!element) box.textContent = "";
    else if (element.isEdge()) box.textContent = element.data("tip") ?? `${name("target")} eats ${name("source")}`;
    else {
      const diet = md.scene() ? "" : `\n${element.indegree()} prey (green), ${element.outdegree()} predator${element.outdegree() === 1 ? "" : "s"} (blue)`;
      box.textContent = [element.data("name"), element.data("reading")].filter(Boolean).join(": ") + diet;
    }
    if (!element) return;
    const { x, y } = event.renderedPosition;
    box.style.left = `${Math.max(0, Math.min(x + 14, md.cy.width() - box.offsetWidth))}px`;
    box.style.top = `${Math.max(0, y - box.offsetHeight - 16)}px`;
  }

  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  let anchor = null; // the species whose links E steps through

  function step([dx, dy]) {
    const from = species(md.options.selected);
    const cost = (one) => {
      const [along, across] = [(one.x - from.x) * dx + (one.y - from.y) * dy, (one.x - from.x) * dy + (one.y - from.y) * dx];
      return along > 0 ? along + 2 * Math.abs(across) : Infinity;
    };
    const next = from ? md.scenario.species.filter((one) => cost(one) < Infinity).sort((a, b) => cost(a) - cost(b))[0] : md.scenario.species[0];
    if (!next) return;
    md.find(next.id);
    if (!linking) md.byId("graph-hint").textContent = next.name;
  }

  function nextLink() {
    anchor = md.options.selected ?? anchor;
    const own = md.scenario.links.map((link) => link.slice(0, 2)).filter((link) => link.includes(anchor));
    if (own.length) select(null, own[(own.findIndex((link) => md.same(link, md.options.selected_link)) + 1) % own.length]);
  }

  function graphKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || md.scene()) return;
    const one = species(md.options.selected);
    const arrow = ARROWS[event.key];
    const rename = () => one && md.byId("species-name").select();
    const finishLink = () => {
      pick(one.id);
      setLinking(false);
    };
    const keys = {
      n: () => md.act("add"),
      l: () => setLinking(true, one?.id ?? null),
      e: nextLink,
      r: md.acts["reverse-selected"],
      delete: md.acts.delete,
      backspace: md.acts.delete,
      f2: rename,
      enter: !linking || !one ? rename : prey === null ? () => pick(one.id) : finishLink,
    };
    if (arrow && event.shiftKey && one) move(one.id, ({ x, y }) => ({ x: x + 20 * arrow[0], y: y + 20 * arrow[1] }));
    else if (arrow) step(arrow);
    else if (keys[event.key.toLowerCase()]) keys[event.key.toLowerCase()]();
    else return;
    event.preventDefault();
  }

  document.addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    if (key === "enter" && event.target.matches('.ag-cell[col-id="remove"]')) event.target.click();
    if (!md.scenario || event.target.closest("input:not([type=checkbox]), textarea, .mantine-Modal-root")) return;
    if (key === "escape") {
      if (md.options.dialog === "table" && !event.target.closest(".ag-root")) md.setOptions({ dialog: null });
      setLinking(false);
      select();
      md.acts.unpaint();
    } else if ((event.ctrlKey || event.metaKey) && (key === "z" || key === "y")) {
      event.preventDefault();
      md.act(key === "y" || event.shiftKey ? "redo" : "undo");
    }
  });

  md.on("graph", () => {
    const { cy } = md;
    const canvas = md.byId("canvas");
    canvas.addEventListener("keydown", graphKey);
    canvas.addEventListener("mouseleave", () => {
      tip();
      bringOutSelected();
    });
    cy.on("tap", ({ target }) => {
      if (md.scene()) return;
      // Cytoscape takes the focus away on a click, and the keys need it.
      setTimeout(() => canvas.focus({ preventScroll: true }));
      if (target === cy) {
        setLinking(linking);
        select();
      } else if (target.isNode()) pick(target.data("species"));
      else select(null, target.data("link"));
    });
    cy.on("dbltap", ({ target, position }) => target === cy && !md.scene() && md.act("add", { x: Math.round(position.x), y: Math.round(position.y) }));
    cy.on("dragfree", "node", ({ target }) => {
      const place = { ...target.position() };
      if (!md.scene()) move(target.data("species"), () => place);
    });
    cy.on("mouseover", "node, edge", (event) => {
      if (event.target.isNode()) bringOut(event.target);
      if (event.target.isNode() || cy.edges().length <= 300) tip(event);
    });
    cy.on("mouseout drag", "node, edge", ({ type, target }) => {
      tip();
      if (type === "mouseout" && target.isNode()) bringOutSelected();
    });
  });
  md.on("scenario", (how) => (how.fresh ? setLinking(false) : status()));
  md.on("drawn", () => {
    status();
    tip();
    bringOutSelected();
  });
  md.on("options", (changed) => {
    if (!md.scenario || !changed.some((name) => name.startsWith("selected"))) return;
    status();
    bringOutSelected();
  });
})();
