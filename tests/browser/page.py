"""The page as a user meets it: real clicks, and a record of everything that went wrong."""

import json

SETTLED = """jobs => {
  const page = document.body.dataset;
  const callbacks = Object.values(window.dash_stores?.[0].getState().callbacks ?? {}).filter(Array.isArray);
  const quiet = page.stale === "" && !("acting" in page) && !("uploading" in page);
  return quiet && (!jobs || page.running === "") && callbacks.every(stage => !stage.length);
}"""

CLUTTER = """() => {
  const inView = element => {
    const box = element.getBoundingClientRect();
    const shown = element.checkVisibility({visibilityProperty: true}) && box.width > 1 && box.height > 1;
    return shown && box.top < innerHeight && box.bottom > 0 && !element.closest(".js-plotly-plot");
  };
  const kinds = "button, a[href], input, select, textarea, summary, [role=slider], [role=tab]";
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  let words = 0;
  while (texts.nextNode())
    if (inView(texts.currentNode.parentElement))
      words += texts.currentNode.data.split(/\\s+/).filter(word => /[\\p{L}\\p{N}]/u.test(word)).length;
  return {controls: [...document.querySelectorAll(kinds)].filter(inView).length, words};
}"""


class Page:
    def __init__(self, browser, url, width=1440, height=900, **context):
        self.context = browser.new_context(viewport={"width": width, "height": height}, **context)
        self.page = self.context.new_page()
        self.page.set_default_timeout(30_000)
        self.errors, origin = [], "/".join(url.split("/")[:3])
        self.page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.page.on("pageerror", lambda error: self.errors.append(error.stack))
        local = (origin, "data:", "blob:", "file:")
        self.page.on(
            "request",
            lambda sent: sent.url.startswith(local) or self.errors.append(f"outside request: {sent.url}"),
        )
        self.asked, self.viewer = set(), ""
        self.page.on("request", self._note)
        self.page.goto(url)

    def __getattr__(self, name):
        return getattr(self.page, name)

    def forget(self, server):
        """Empty the storage, and give up this viewer's jobs, which would run on beside the next test."""
        self.page.goto(server.url + "healthz")
        self.page.unroute_all(behavior="ignoreErrors")
        self.page.evaluate("localStorage.clear(), sessionStorage.clear()")
        self.page.mouse.move(0, 0)
        while self.asked:
            server.ask(self.asked.pop(), viewer=self.viewer, wish="look")

    def _note(self, request):
        if "/_ask/" in request.url and not request.url.endswith("action"):
            self.asked.add(request.url.split("/")[-1])
            self.viewer = request.post_data.split('"', 4)[3]

    def settle(self, jobs=True):
        """Wait until nothing is stale, twice, since one answer can lead to another question."""
        for _ in range(2):
            self.page.wait_for_timeout(60)
            self.page.wait_for_function(SETTLED, arg=jobs, polling=50, timeout=150_000)
        return self

    def press(self, name, role="button", jobs=True):
        """Open the fold that holds it first, as a user would."""
        target = self.page.get_by_role(role, name=name, exact=True)
        if role == "button" and not target.count():
            held = self.page.get_by_role(role, name=name, exact=True, include_hidden=True)
            for summary in (
                self.page.locator("details:not([open])").filter(has=held).locator("> summary").all()
            ):
                summary.click()
        target.last.click()
        self.settle(jobs)

    def pick(self, menu, item, jobs=True):
        self.page.get_by_role("button", name=f"{menu} ▾").click()
        self.press(item, "menuitem", jobs)

    def motif(self, key):
        if not self.page.locator(f"#motif-{key}").is_visible():
            self.page.locator("#picker summary").first.click()
        self.page.locator(f"#motif-{key}").click()

    def tab(self, name, jobs=True):
        self.page.get_by_role("tab", name=name, exact=True).first.click()
        self.settle(jobs)

    def example(self, title):
        self.page.get_by_role("button", name="Examples").click()
        self.press(title, "menuitem", jobs=False)

    def enter(self, id, text, jobs=True):
        self.page.locator(f"#{id}").fill(str(text))
        self.page.keyboard.press("Enter")
        self.settle(jobs)

    def choose(self, id, label, jobs=True):
        self.page.locator(f"#{id}").click()
        self.press(label, "option", jobs)

    def upload(self, button, path, jobs=True):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name=button, exact=True).click()
        chooser.value.set_files(path)
        self.settle(jobs)

    def open_web(self, path, jobs=True):
        self.press("Upload", jobs=False)
        self.upload("Choose files", path)
        self.press("Open this web", jobs=jobs)

    def drop(self, *paths, jobs=True):
        """Drag files or folders from the desktop onto the graph."""
        desktop, (x, y) = self.context.new_cdp_session(self.page), self.centre(self.page.locator("#canvas"))
        data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
        with self.page.expect_request("**/_uploads"):
            for kind in ("dragEnter", "dragOver", "drop"):
                desktop.send("Input.dispatchDragEvent", {"type": kind, "x": x, "y": y, "data": data})
        self.settle(jobs)

    def clutter(self):
        """Count the controls and the words that are in view, outside the plots."""
        return self.page.evaluate(CLUTTER)

    def scenario(self):
        return self.page.evaluate("JSON.parse(sessionStorage['motifdash.scenario'])")

    def download(self, click):
        with self.page.expect_download(timeout=90_000) as download:
            click()
        return download.value.path().read_bytes()

    def export(self, item):
        self.page.get_by_role("button", name="Export").click()
        return self.download(self.page.get_by_role("menuitem", name=item).click)

    def text(self, id):
        return self.page.locator(f"#{id}").inner_text()

    def graph(self, expression):
        return self.page.evaluate(f"(cy => {expression})(document.getElementById('graph')._cyreg.cy)")

    def species(self, flag=None):
        return sorted(self.graph(f"cy.nodes('{f'[?{flag}]' if flag else ''}').map(n => n.data('name'))"))

    def links(self):
        """As (predator, prey)."""
        return sorted(
            map(tuple, self.graph("cy.edges().map(e => [e.target().data('name'), e.source().data('name')])"))
        )

    def place(self, name):
        box = self.page.locator("#graph").bounding_box()
        at = self.graph(
            f"cy.nodes().filter(n => n.data('name') === {json.dumps(name)})[0].renderedPosition()"
        )
        return box["x"] + at["x"], box["y"] + at["y"]

    def click_at(self, x, y):
        self.page.mouse.move(x - 1, y)
        self.page.mouse.move(x, y)
        self.page.wait_for_timeout(120)  # Plotly acts on the point that it last saw hovered
        self.page.mouse.click(x, y)
        self.settle(jobs=False)

    def click_species(self, name):
        self.click_at(*self.place(name))

    def click_link(self, predator, prey):
        (ax, ay), (bx, by) = self.place(predator), self.place(prey)
        self.click_at((ax + bx) / 2, (ay + by) / 2)

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.wait_for_timeout(100)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=4)
        self.page.mouse.up()
        self.settle(jobs=False)

    def centre(self, locator):
        locator.scroll_into_view_if_needed()
        box = locator.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def traces(self, card):
        """What is really plotted, by name."""
        plot = self.page.locator(f"#{card}-plot .js-plotly-plot:has(.main-svg)")
        plot.wait_for(state="attached")
        self.page.wait_for_timeout(150)
        return plot.evaluate(
            "plot => Object.fromEntries(plot.data.map(t => [t.name, {x: t.x, y: t.y, z: t.z}]))"
        )

    def click_dot(self, card, trace, index):
        dots = self.page.locator(f"#{card}-plot .scatterlayer .trace").nth(trace).locator(".point")
        self.click_at(*self.centre(dots.nth(index)))
