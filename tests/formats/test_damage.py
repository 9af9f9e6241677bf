"""Damaged sets of measured files, and every limit just past its edge."""

import io
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import motifdash
from motifdash import limits
from motifdash.analyses.reconstruction import sources as series_sources
from motifdash.errors import MotifdashError
from motifdash.formats.sources import open_source
from motifdash.formats.tables import delimited
from motifdash.formats.templates import TEMPLATES, template
from motifdash.scenario import edits
from motifdash.scenario.system import system_of
from tests.support import CASES, ROOT

PAJEK = (
    b"*Partition ECO\n*Vertices 5\n1\n1\n2\n3\n4\n*Network bay\n*Vertices 5\n"
    b'1 "Algae"\n2 "Snail"\n3 "Detritus"\n4 "Input"\n5 "Output"\n'
    b"*Arcs\n4 1 10\n1 2 4\n1 3 5\n3 2 1\n2 3 1\n2 5 1\n*Vector bio-masses\n*Vertices 5\n3\n2\n9\n0\n0\n"
)
DAMAGE = [b"", b",", b"\n", b'"', b"-", b"0", b"\xff", b"1e300", b"1e-300", b"NA", b"*", b" "]


def unpacked(name):
    with zipfile.ZipFile(io.BytesIO(template(name))) as archive:
        return [(member, archive.read(member)) for member in archive.namelist()]


SETS = {
    **{name: unpacked(name) for name in TEMPLATES},
    "zip": [("set.zip", template("masses"))],
    "pajek": [("bay.paj", PAJEK)],
    "scor": [("bay.scor", (CASES / "webs" / "fortran_terminator.scor").read_bytes())],
}


@pytest.mark.parametrize("name", SETS)
def test_each_set_opens_while_it_is_whole(name):
    assert system_of(open_source(SETS[name], rates="measured")[0]).budget.flows is not None


@pytest.mark.parametrize("name", SETS)
@given(data=st.data())
def test_damaged_measurements_end_in_a_jacobian_or_a_clear_error(name, data):
    files = [(member, bytearray(content)) for member, content in SETS[name]]
    for _ in range(data.draw(st.integers(1, 3))):
        content = data.draw(st.sampled_from(files))[1]
        at = data.draw(st.integers(0, len(content)))
        content[at : at + data.draw(st.sampled_from([0, 1, 4, 30, 9999]))] = data.draw(
            st.sampled_from(DAMAGE)
        )
    try:
        scenario = open_source([(member, bytes(x)) for member, x in files], rates="measured")[0]
        assert abs(system_of(scenario).analysis.reactivity) < float("inf")
    except MotifdashError as error:
        assert str(error).endswith(".")


def links(count, species):
    return "predator,prey\n" + "".join(f"s{i // species + 1},t{i % species}\n" for i in range(count))


PAST_THE_EDGE = {
    "species": ("inspect", lambda: links(limits.SPECIES, limits.SPECIES)),
    "links": ("inspect", lambda: links(limits.LINKS + 1, 500)),
    "rows": ("inspect", lambda: "a,b\n" * (limits.WEB_ROWS + 1)),
    "matrix": ("inspect", lambda: ("0," * 4899 + "1\n") * 4900),
    "bytes": ("inspect", lambda: "a" * (limits.UPLOAD_BYTES + 1)),
    "series rows": (
        "reconstruct",
        lambda: "t,a\n" + "".join(f"{i},7\n" for i in range(limits.SERIES_ROWS + 1)),
    ),
}
# What a refusal costs is capped, not timed: processor seconds and bytes of data.
CAPPED = """
import resource
resource.setrlimit(resource.RLIMIT_CPU, (15, 15))
resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9))
from motifdash.cli import main
main()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@pytest.mark.parametrize("what", PAST_THE_EDGE)
def test_a_file_just_past_a_limit_is_refused_cheaply(what, tmp_path, monkeypatch):
    command, content = PAST_THE_EDGE[what]
    (path := tmp_path / "large.csv").write_text(content())
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")  # each thread reserves memory
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, command, path], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 2, done.stderr
    assert "over the limit" in done.stderr


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"patches": {"count": 1000}}, "species × patches is over the limit"),
        ({"ensemble": {"draws": limits.DRAWS + 1}}, f"draws.*{limits.DRAWS:,}"),
        ({"transect": {"samples": limits.SAMPLES + 1}}, f"samples.*{limits.SAMPLES:,}"),
        ({"transect": {"points": limits.TRANSECT_POINTS + 1}}, f"points.*{limits.TRANSECT_POINTS}"),
    ],
)
def test_a_setting_just_past_a_limit_is_named(change, words):
    with pytest.raises(MotifdashError, match=words):
        open_source("example:paper")[0].changed(**change)


def test_too_many_cells_are_refused_before_the_table_is_split(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_CELLS", 2999)
    monkeypatch.setattr(delimited, "table_of", lambda *_: pytest.fail("the whole table was read"))
    for separator in ", ":
        with pytest.raises(motifdash.MotifdashError, match="3,000 cells"):
            delimited.read_delimited(f"1{separator}2{separator}3\n" * 1000)


def test_a_long_series_with_gaps_is_refused_from_its_first_rows(monkeypatch, rng):
    monkeypatch.setattr(limits, "FIT_NUMBERS", 20_000)
    monkeypatch.setattr(series_sources, "table_in_file", lambda *_: pytest.fail("the whole file was read"))
    counts = pd.DataFrame(rng.lognormal(3, 1, (3000, 3)), columns=["Vole", "Owl", "Stoat"]).rename_axis("day")
    counts.iloc[::7, 1] = None
    with pytest.raises(motifdash.MotifdashError, match="27,000 numbers"):
        motifdash.reconstruct(io.StringIO(counts.to_csv()))


def test_the_closed_form_is_refused_before_a_state_or_a_path_is_sought(monkeypatch):
    monkeypatch.setattr(edits, "draw_state", lambda *_: pytest.fail("a state was drawn"))
    with pytest.raises(motifdash.MotifdashError, match="Use the likelihood"):
        motifdash.transect("niche:40,0.3", method="closed-form")
