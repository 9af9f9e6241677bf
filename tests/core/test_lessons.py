import json
import re

import pytest
from click.testing import CliRunner

import motifdash
from motifdash.cli.commands import main
from motifdash.errors import InvalidInput
from motifdash.lessons.lesson import VIEWS, lesson_files, load_lesson
from motifdash.ui import controls, shell
from tests.support import SAMPLES

SMALL_MOTIF = lesson_files()["small-motif"].decode()


def lesson(*arguments):
    return CliRunner().invoke(main, ["lesson", *map(str, arguments)])


def written(folder, old="", new=""):
    assert old in SMALL_MOTIF
    (folder / "mine.toml").write_text(SMALL_MOTIF.replace(old, new), "utf-8-sig", newline="\r\n")
    return folder / "mine.toml"


def test_the_ten_lessons_are_in_their_order():
    names = list(lesson_files())
    assert (len(names), names[0], names[-1]) == (10, "stable-yet-reactive", "what-to-count")


@pytest.mark.parametrize(
    "name",
    [pytest.param(x, marks=pytest.mark.slow) if x == "how-hard-to-fish" else x for x in lesson_files()],
)
def test_each_claim_holds_after_the_change_and_not_before(name):
    assert motifdash.check_lesson(name) == []


def test_a_version_1_lesson_file_opens_and_its_claims_hold():
    checked = lesson("check", SAMPLES / "lesson-v1.toml")
    assert checked.exit_code == 0
    assert "3 steps" in checked.stdout


def test_a_lesson_can_ask_for_every_view():
    tabs = {getattr(x, "id", ""): x for x in controls.components(shell.page())}
    for option, views in VIEWS.items():
        assert views == tuple(tab.value for tab in tabs[f"opt-{option}"].children[0].children)


def test_a_teachers_lesson_is_on_offer_beside_a_broken_one(tmp_path, monkeypatch):
    written(tmp_path)
    (tmp_path / "broken.toml").write_text("title =")
    monkeypatch.setenv("MOTIFDASH_LIBRARY", str(tmp_path))
    assert load_lesson("mine") == load_lesson("small-motif")
    with pytest.raises(InvalidInput, match=r"broken\.toml"):
        load_lesson("broken")


@pytest.mark.parametrize(
    ("old", "new", "code", "said"),
    [
        ("share > 0.8", "share > 0.9", 1, r"Step 1: .*“share > 0.9”.*share is 0\.85"),
        ('"links < 23", "reactivity < 0.18", ', "", 1, r"Step 2: .*hold at the start"),
        ('[["8", "12"]]', '[["8", "Kelp"]]', 1, r"Step 2: Its solution.*Kelp"),
        ('"why"', '"ladder"', 1, r"Step 1: .*“ladder”.*why"),
        ('"response", response_view', '"data", response_view', 1, r"Step 1: .*tab = “response”"),
        ('readings = ["links"', 'readings = ["cycle"', 1, r"Step 2: .*“cycle” has no value"),
        ("share > 0.8", "shar > 0.8", 2, r"mine\.toml.*Step 1: “shar” is not a reading"),
        ("links < 23", "links = 22", 2, r"Step 2: “links = 22” is no claim"),
        ("answer = 2", "answer = 4", 2, r"Step 2: .*1 to 3"),
        ("answer = 2", "answr = 2", 2, r"Step 2: .*“answe?r”"),
        ('"About half"', '"About half', 2, r"line 10"),
    ],
)
def test_check_names_the_step_and_the_claim_or_the_line(tmp_path, old, new, code, said):
    checked = lesson("check", written(tmp_path, old, new))
    assert checked.exit_code == code
    assert re.search(said, checked.output)


def test_a_lessons_own_web_lies_beside_it(tmp_path):
    (tmp_path / "pond.csv").write_text("predator,prey\n8,12\n8,3\n3,12\n")
    found = json.loads(
        lesson("check", written(tmp_path, "example:paper", "library:pond.csv"), "--json").stdout
    )
    assert [found["steps"][1][when]["links"] for when in ("before", "after")] == [3, 2]


def test_the_key_has_what_the_worksheet_leaves_blank(tmp_path):
    file = written(tmp_path, "About half", "<b>About</b> half")
    assert lesson("sheet", file, "--out", tmp_path / "printed").exit_code == 0
    worksheet, key = ((tmp_path / "printed" / f"{x}.html").read_text("utf-8") for x in ("worksheet", "key"))
    for answer in ('<li class="right">Over four fifths', "<td>23</td><td>22</td>", "85%", "hold most of it"):
        assert answer in key
        assert answer not in worksheet
    assert "&lt;b&gt;About" in worksheet
    assert "Click the arrow from 12 to 8" in worksheet
    assert lesson("sheet", file).stdout.strip() == motifdash.lesson_sheet(file).strip()
