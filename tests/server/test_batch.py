"""Many webs at once, from Python and the command line."""

import functools
import json
import logging
import shutil
import signal
import sys
import zipfile

import pandas as pd
import pytest
from click.testing import CliRunner

import motifdash
from motifdash.analyses.batch import words as batch_words
from motifdash.cli import main
from tests.core.test_budgets import BASE, DIET
from tests.support import CASES, Process, until

pytestmark = pytest.mark.filterwarnings("ignore::motifdash.MotifdashWarning")
# A test run that was started in the background would hand down its deafness to Ctrl-C.
AS_IN_A_TERMINAL = (
    "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    "from motifdash.cli import main; main()"
)
POND = "predator,prey\nPike,Roach\nRoach,Flea\nFlea,Algae\nPike,Flea\n"


@pytest.fixture
def folder(tmp_path):
    webs = tmp_path / "webs"
    shutil.copytree(CASES / "models/ewe_catch", webs / "bay")
    DIET.to_csv(webs / "lake_diet.csv")
    BASE.to_csv(webs / "lake_base.csv", index=False)
    (webs / "pond.csv").write_text(POND)
    (webs / "README.txt").write_text("Our webs")
    (webs / "broken.csv").write_text("only\none\ncolumn\n")
    (webs / "loop.csv").write_text("predator,prey\nA,B\nB,A\n")
    (webs / "two.csv").write_text("web,predator,prey\nN,Cod,Sprat\nN,Sprat,Krill\nS,Seal,Cod\n")
    return webs


def test_files_become_webs_and_each_row_is_its_own_ensemble(folder):
    asked = {"draws": 60, "seed": 3, "among": "living", "parameters": {"mu": 1.2}}
    found = motifdash.batch(folder, **asked)
    rows = {web["name"].removeprefix("webs/"): web for web in found.webs}
    assert list(rows) == ["bay/Bay", "broken", "lake", "loop", "pond", "two: N", "two: S"]
    assert "only one column" in rows["broken"]["error"]
    assert "No food chain leads" in rows["loop"]["error"]
    assert "webs/lake_diet.csv and webs/lake_base.csv: one web, “webs/lake”." in found.notes
    alone = {
        "bay/Bay": motifdash.ensemble(folder / "bay", **asked),
        "lake": motifdash.ensemble(folder / "lake_diet.csv", species=folder / "lake_base.csv", **asked),
        "pond": motifdash.ensemble(folder / "pond.csv", **asked),
        "two: S": motifdash.ensemble(folder / "two.csv", web_name="S", **asked),
    }
    for name, own in alone.items():
        for key in ("reactive", "blamed", "holding_size", "rests_on", "warnings"):
            assert rows[name][key] == getattr(own, key), (name, key)
        assert rows[name]["reactivity"]["median"] == pytest.approx(pd.Series(own.reactivity).median())
        assert rows[name]["peak"] == own.peak["size"]
    assert "may not share a unit of time" in found.summary


def test_a_zip_named_files_and_two_workers_give_the_same_rows(folder, tmp_path):
    names = ["lake_base.csv", "lake_diet.csv", "pond.csv"]
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name in names:
            archive.write(folder / name, name)
    zipped = motifdash.batch(tmp_path / "all.zip", draws=20).table
    command = ["batch", *(str(folder / name) for name in names), "--draws", "20", "--workers", "2", "--json"]
    done = CliRunner().invoke(main, [*command, "--out", str(tmp_path / "out")], catch_exceptions=False)
    webs = json.loads(done.stdout)["webs"]
    assert [web["name"] for web in webs] == ["lake", "pond"]
    assert [web["reactivity"]["median"] for web in webs] == pytest.approx(zipped["reactivity"].tolist())
    assert pd.read_csv(tmp_path / "out/webs.csv")["species"].tolist() == [5, 4]
    assert "We analysed 2 food webs" in (tmp_path / "out/report.html").read_text("utf-8")


def test_a_web_with_no_stable_draw_and_a_missing_file_get_their_reasons():
    unstable = {"phi": 2, "psi": 3, "gamma": 0.1}
    found = motifdash.batch(["example:motif-pp", "absent.csv"], draws=10, parameters=unstable)
    assert [web["error"][:14] for web in found.webs] == ["No stable draw", "Cannot read ab"]
    assert (found.webs[0]["stable"], found.webs[0]["species"]) == (0, 2)
    assert found.summary.startswith("No web has an answer.")


def test_a_table_of_names_stays_with_its_numbered_links_and_counts_stay_whole():
    found = motifdash.batch([CASES / "webs/mangal_export", "missing.csv"], draws=20)
    assert found.table[["species", "links"]].to_csv(index=False).split() == ["species,links", "6,6", ","]
    assert not any(name.isdecimal() for name in found.webs[0]["blamed"]["species"])


def test_descriptors_by_hand(folder):
    done = CliRunner().invoke(main, ["inspect", str(folder / "pond.csv"), "--json"])
    assert json.loads(done.stdout)["descriptors"] == {
        "connectance": 0.25,
        "links_per_species": 1,
        "basal": 0.25,
        "top": 0.25,
        "omnivores": 0.25,
        "highest_trophic_level": 3.5,
    }


def test_the_headline_counts_the_reactive_webs_and_the_blamed_among_them():
    rows = [
        {"reactive": 0.9, "blamed": {"share": 0.8, "named": False}},
        {"reactive": 0.6, "blamed": None},
        {"reactive": 0.1, "blamed": None},
    ]
    assert batch_words._headline(rows) == [
        "Shocks can grow in 2 of 3 webs.",
        "In 1 of those a small group holds most of the reactivity, and in 0 it is the same species "
        "in most draws.",
    ]


@pytest.mark.parametrize("workers", ["1", pytest.param("2", marks=pytest.mark.slow)])
def test_ctrl_c_prints_one_line(tmp_path, workers):
    """A terminal sends it to the workers too."""
    command = [
        sys.executable,
        "-c",
        AS_IN_A_TERMINAL,
        "batch",
        "niche:90,0.1",
        "niche:91,0.1",
        "--workers",
        workers,
    ]
    with Process(command, tmp_path / "log") as running:
        until(lambda: sum(sum(x.cpu_times()[:2]) for x in running.family()) > 3 * int(workers) ** 2)
        for process in running.family():
            process.send_signal(signal.SIGINT)
        assert running.process.wait(30) == 130
    assert running.log.read_text() == "Interrupted.\n"


def test_ctrl_c_inside_compiled_code_prints_one_line_too(monkeypatch):
    def as_numba_does(*arguments, **options):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    monkeypatch.setattr(motifdash, "batch", functools.wraps(motifdash.batch)(as_numba_does))
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(logging, "disable", lambda: None)
    result = CliRunner().invoke(main, ["batch", "example:paper"])
    assert (result.exit_code, result.output) == (130, "Interrupted.\n")
