"""The page's download, ``--out`` and the API's table are one table."""

import shlex
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

import motifdash
from motifdash.analyses import ANALYSES
from motifdash.cli import main
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.storage import to_json
from tests.server.test_requests import client, downloaded, finished  # noqa: F401
from tests.support import CASES

COD = {"targets": ["Cod"], "kind": "mortality", "amount": 0.1, "plan": "Cod"}
CRAB = {"targets": ["Crab"], "kind": "lower", "amount": 0.2, "plan": "Crab"}
BAY = edits.set_values(
    example("measured-bay"),
    {
        "ensemble.draws": 40,
        "transect.samples": 1000,
        "transect.points": 2,
        "press": COD | {"more": [CRAB]},
    },
)
BEFORE = edits.remove(BAY, [BAY.names.index("Eider")])
SERIES = CASES / "series" / "zeros.csv"
# For each analysis: its sources and options, its table, and the slot and the card that download it.
SAME = {
    "analyze": (["bay.json"], {}, "eigenvalues", "state", "spectrum"),
    "ensemble": (["bay.json"], {"draws": 40}, "participation", "ensemble", "participation"),
    "explain": (["bay.json"], {}, "terms", "explain", "terms"),
    "species": (["bay.json"], {}, "species", "ranking", "species-ranking"),
    "press": (["bay.json"], {}, "whole_course", "press", "course"),
    "sweep": (["bay.json"], {"kind": "mortality", "target": "Cod"}, "points", "sweep", "sweep"),
    "survey": (["bay.json"], {"visits": 20}, "by_visits", "survey", "power"),
    "transect": (["bay.json"], {}, "points", "overview", "transect"),
    "reconstruct": ([SERIES], {}, "effects", "fit", "effects"),
    "batch": ([["bay.json"]], {"draws": 10}, "webs", "many", "webs"),
    "compare": (["before.json", "bay.json"], {"draws": 40}, "participation", None, None),
}


def test_every_analysis_is_tried():
    assert set(SAME) == set(ANALYSES)


@pytest.mark.parametrize("name", SAME)
def test_a_download_a_folder_and_a_table_are_the_same(client, name, tmp_path, monkeypatch):  # noqa: F811
    sources, options, table, slot, card = SAME[name]
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bay.json").write_text(to_json(BAY))
    (tmp_path / "before.json").write_text(to_json(BEFORE))
    result = getattr(motifdash, name)(*sources, **options)
    paths = [str(source[0] if isinstance(source, list) else source) for source in sources]
    flags = " ".join(f"--{key} {value}" for key, value in options.items())
    printed = CliRunner().invoke(main, [name, *paths, *shlex.split(flags), "--out", "out"]).stdout
    written = pd.read_csv(tmp_path / "out" / f"{table}.csv")

    assert result.verdict in printed
    assert len(result.verdict.split()) <= 40
    assert list(written) == list(result.tables[table])
    numbers = written.select_dtypes("number").dropna(axis=1, how="all")
    assert numbers.to_numpy() == pytest.approx(
        result.tables[table][list(numbers)].to_numpy(float), nan_ok=True
    )
    if slot is None:
        return

    def uploaded(path):
        data = Path(path).read_bytes()
        return [
            client.post("/_uploads", data=data, content_type="application/octet-stream").json["id"],
            str(path),
        ]

    page = {"series_file": uploaded(SERIES)} if name == "reconstruct" else {}
    if name == "batch":
        page = {"batch_files": [uploaded("bay.json")], "batch_draws": 10}
    if name == "survey":
        page = {"survey_visits": 20}
    finished(client, slot, BAY, **page)
    pd.testing.assert_frame_equal(downloaded(client, BAY, card, **page), written)
