import base64
import csv
import io
import json
import shlex

import pytest
from click.testing import CliRunner

import motifdash
from motifdash.cli import main
from tests.browser.page import Page
from tests.support import Server, read_web

NAMES = ["<b>x</b>", "=1+1", "NA", 'Rötling "red"', "</script><img src=x onerror=alert(1)>"]


def test_build_by_clicking_undo_reload_and_share(visit):
    page = visit(tab="response")
    page.pick("New", "Blank web")
    assert "no species yet" in page.text("headline")
    page.press("+ Species", jobs=False)
    page.enter("species-name", "Kelp", jobs=False)
    for name in ("Urchin", "Otter", "Abalone"):
        page.get_by_role("button", name="+ Species").click()
        page.keyboard.type(f"{name}\n")
    page.settle(jobs=False)
    assert "no feeding links" in page.text("headline")
    page.press("+ Link", jobs=False)
    for prey, predator in (
        ("Kelp", "Urchin"),
        ("Urchin", "Otter"),
        ("Kelp", "Abalone"),
        ("Otter", "Abalone"),
    ):
        page.click_species(prey)
        page.click_species(predator)
    page.keyboard.press("Escape")
    page.press("Tidy", jobs=False)
    page.click_link("Abalone", "Otter")
    page.press("Reverse", jobs=False)
    page.press("Tidy", jobs=False)
    page.click_species("Kelp")
    page.press("Delete", jobs=False)
    assert len(page.links()) == 2
    page.press("Undo (Ctrl+Z)", jobs=False)
    x, y = page.place("Otter")
    page.drag((x, y), (x + 60, y + 10))
    page.tab("Overview")
    built = (
        page.links(),
        page.text("verdict"),
        page.traces("shares"),
        page.graph("cy.nodes().map(n => [n.id(), n.position()]).sort()"),
    )
    assert built[0] == [("Abalone", "Kelp"), ("Otter", "Abalone"), ("Otter", "Urchin"), ("Urchin", "Kelp")]
    assert page.place("Otter")[0] > x + 50
    page.reload()
    page.settle().press("Share")
    for shown in (page, visit(page.locator("#share-link").input_value())):
        assert (
            shown.links(),
            shown.text("verdict"),
            shown.traces("shares"),
            shown.graph("cy.nodes().map(n => [n.id(), n.position()]).sort()"),
        ) == built


def test_editing_by_keyboard_and_in_the_table(plain):
    page = plain

    def keys(*names):
        for name in names:
            page.keyboard.press(name)
            page.settle(jobs=False)

    def type_in(grid, column, text):
        page.locator(f'#{grid}-grid .ag-row[row-index="0"] [col-id="{column}"]').dblclick()
        page.keyboard.press("Control+a")
        page.keyboard.type(text)
        keys("Enter")

    page.pick("New", "Blank web")
    page.locator("#canvas").focus()
    keys("n", "n", "l", "ArrowDown", "Enter")
    assert page.links() == [("Species 1", "Species 2")]
    keys("ArrowUp", "e", "r")
    assert page.links() == [("Species 2", "Species 1")]
    keys("Delete", "Control+z", "Control+y", "Control+z", "Escape")
    page.press("Table")
    type_in("species", "name", "Grass")
    before = page.text("verdict")
    assert page.locator('#species-grid .ag-cell[col-id="name"]').all_inner_texts() == ["Grass", "Species 2"]
    type_in("species", "phi", "1,9")
    assert page.links() == [("Species 2", "Grass")]
    assert ": Stable (" in before
    assert ": Unstable (" in page.text("verdict")
    type_in("species", "phi", "7")
    assert "from 0 to 2" in page.text("toasts")
    assert page.locator('#species-grid .ag-row[row-index="0"] [col-id="phi"]').inner_text() == "1.9"
    page.enter("set-title", "Meadow", jobs=False)
    assert page.text("web-title") == "Meadow"
    page.tab("Links")
    type_in("links", "weight", "3")
    assert page.scenario()["links"] == [[1, 0, 3]]
    page.locator(".toast").filter(has_text="weight").click()
    page.locator('#links-grid .ag-row [col-id="remove"]').click()
    assert page.settle().links() == []
    page.choose("opt-new_predator", "Grass")
    page.choose("opt-new_prey", "Species 2")
    page.press("Add link")
    page.choose("find", "Grass")
    assert page.links() == [("Grass", "Species 2")]
    assert page.species("chosen") == ["Grass"]


def test_import_is_previewed_and_a_refused_file_changes_nothing(plain, tmp_path):
    page = plain
    before = page.links()
    (tmp_path / "bad.pdf").write_bytes(b"%PDF-1.4")
    page.press("Upload")
    page.upload("Choose files", tmp_path / "bad.pdf")
    assert "PDF" in page.text("import-error")
    assert not page.get_by_role("button", name="Open this web").is_visible()
    transfer = (
        "(() => { const d = new DataTransfer(); "
        "d.setData('text/plain', 'Owl\\tVole\\tMoth\\nOwl\\tShrew\\tBat\\n'); return d })()"
    )
    page.evaluate(
        "document.body.dispatchEvent(new ClipboardEvent('paste', "
        f"{{bubbles: true, clipboardData: {transfer}}}))"
    )
    assert "Vole eats Owl" in page.settle().text("import-preview")
    assert "guess" in page.text("import-preview")
    page.get_by_role("switch", name="Flip who eats whom").click()
    assert "Owl eats Vole" in page.settle().text("import-preview")
    assert page.links() == before
    page.press("Open this web")
    assert page.links() == [("Owl", "Shrew"), ("Owl", "Vole")]
    dropped = page.evaluate_handle(
        "() => { const d = new DataTransfer(); "
        "d.items.add(new File(['prey,predator,other\\na,b,c\\n'], 'w.csv')); return d }"
    )
    page.locator("#canvas").dispatch_event("drop", {"dataTransfer": dropped})
    page.settle().choose("opt-import_predator", "other")
    page.press("Open this web")
    assert page.links() == [("c", "a")]


def test_names_stay_text_in_the_page_and_in_every_export(visit, browser, tmp_path):
    page, table = visit(), io.StringIO()
    csv.writer(table).writerows([("predator", "prey"), *((NAMES[0], name) for name in NAMES[1:])])
    (tmp_path / "odd.csv").write_text(table.getvalue(), "utf-8")
    page.open_web(tmp_path / "odd.csv")
    verdict = page.text("verdict")
    assert page.species() == sorted(NAMES)
    assert "<b>x</b>" in verdict
    for item in ("Web (CSV)", "Web (GraphML)"):
        assert sorted(read_web(page.export(item)).names) == sorted(NAMES)
    assert b'"\'=1+1"' in page.export("Jacobian (CSV)")
    assert page.export("Graph (PNG)").startswith(b"\x89PNG")
    assert b"&lt;b&gt;x" in page.export("Graph (SVG)")
    (tmp_path / "saved.json").write_bytes(
        page.download(page.get_by_role("button", name="Save", exact=True).click)
    )
    (tmp_path / "report.html").write_bytes(page.export("Report (HTML)"))
    page.tab("Response")
    page.tab("Jacobian")
    assert "<b>x</b>" in page.locator("#jacobian-plot .ytick").all_text_contents()
    saved = {}
    for kind in ("CSV", "PNG", "SVG"):
        page.press("Download: Jacobian")
        saved[kind] = page.download(page.get_by_role("button", name=kind, exact=True).click)
    rows = list(csv.reader(io.StringIO(saved["CSV"].decode("utf-8-sig"))))
    assert len(rows) == 1 + len(NAMES)
    assert {"'=1+1", "<b>x</b>"} <= {row[0] for row in rows} & set(rows[0])
    assert saved["PNG"].startswith(b"\x89PNG")
    assert saved["SVG"].startswith(b"<svg")
    assert sorted(motifdash.open_model(tmp_path / "saved.json").species) == sorted(NAMES)

    report = Page(browser, (tmp_path / "report.html").as_uri())
    assert report.locator(".js-plotly-plot").count() == report.locator("figure").count() == 7
    assert verdict in report.inner_text("body")
    assert not report.errors
    (tmp_path / "scenario.json").write_bytes(
        base64.b64decode(report.locator("a[download]").get_attribute("href").split(",")[1])
    )
    lines = report.text("commands").replace("scenario.json", str(tmp_path / "scenario.json")).splitlines()
    commands = {words[1]: words[1:] for words in map(shlex.split, lines)}
    state, ensemble, transect, why = (
        json.loads(CliRunner().invoke(main, [*commands[name], "--json"]).stdout)
        for name in ("analyze", "ensemble", "transect", "explain")
    )
    traces = report.evaluate("[...document.querySelectorAll('.js-plotly-plot')].flatMap(plot => plot.data)")
    assert state["reactivity"] in [t["y"][0] for t in traces if t["type"] == "bar"]
    colours = [t.get("marker", {}).get("color") for t in traces]
    assert list(ensemble["motifs"]["AC"]["amplifying"].values()) in colours
    by_name = {t.get("name"): t for t in traces}
    assert [x["reconstructed"] for x in transect["points"]] == by_name["Likelihood"]["y"]
    assert sum(x["contribution"] for x in why["terms"]) == pytest.approx(by_name["Terms"]["x"][-1])
    report.context.close()


@pytest.mark.slow
def test_the_page_outlives_a_server_restart(browser, tmp_path):
    with Server(tmp_path) as first:
        page = Page(browser, first.url).settle(jobs=False)
        page.example("Kelp forest (illustration)")
    page.motif("TC")
    page.locator("#troubles", has_text="not answering").wait_for()
    with Server(tmp_path, first.port):
        assert "Tri-trophic chain among" in page.settle(jobs=False).text("verdict")
        page.reload()
        assert "Sea otter" in page.settle(jobs=False).species()
    page.context.close()
