import io
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from motifdash import limits
from motifdash.errors import InvalidInput, LimitExceeded, MotifdashError
from motifdash.formats import export
from motifdash.formats.jacobians import read_jacobian
from motifdash.formats.opening import open_files
from motifdash.formats.patches import read_patches
from motifdash.formats.webs.choices import NO_CHOICES
from motifdash.scenario import edits
from tests.support import needs_data, published, read_web

POND = {("Snail", "Algae"), ("Roach", "Snail"), ("Pike", "Roach"), ("Roach", "Algae")}
LIST = "predator,prey\nSnail,Algae\nRoach,Snail\nPike,Roach\nRoach,Algae\n"
ROWS = "Snail,Algae\nRoach,Snail\nPike,Roach\nRoach,Algae\n"
MATRIX = ",Algae,Snail,Roach,Pike\nAlgae,0,1,1,0\nSnail,0,0,1,0\nRoach,0,0,0,1\nPike,0,0,0,0\n"
NODES = list(enumerate(["Algae", "Snail", "Roach", "Pike"], 1))
ARCS = [(1, 2), (2, 3), (3, 4), (1, 3)]
VERTICES = "*Vertices 4\n" + "".join(f'{i} "{name}"\n' for i, name in NODES)
SPELLINGS = {
    "list": LIST,
    "list without a header": ROWS,
    "source and target, predator first": "Source,Target,Type,Weight\n" + ROWS.replace("\n", ",Directed,1\n"),
    "title, comment and citation": '"Smith, J. (1990). A pond, and its fish",\n# checked\n\n'
    + LIST
    + "Source: the pond survey of 1990,\n",
    "commented header": "# predator prey\n" + ROWS.replace(",", " "),
    "con. and res. with traits": "con.mass\tcon.taxonomy\tres.taxonomy\tres.mass\n"
    + "".join(f"0,5\t{a}\t{b}\t2,1\n" for a, b in POND),
    "ids beside names": "PreyID,PredatorID,PreyName,PredatorName\n1,2,Algae,Snail\n"
    "2,3,Snail,Roach\n3,4,Roach,Pike\n1,3,Algae,Roach\n",
    "R's row names": '"consumer" "resource"\n'
    + "".join(f'"{i}" "{a}" "{b}"\n' for i, (a, b) in enumerate(POND, 1)),
    "padded, with a separator hint": "sep=;\n" + LIST.replace(",", " ; "),
    "zero and negative weights": "predator,prey,weight\n"
    + ROWS.replace("\n", ",2\n")
    + "Pike,Algae,0\nPike,Snail,-1\n",
    "matrix": MATRIX,
    "matrix in another column order": "x,Pike,Algae,Roach,Snail\nAlgae,0,0,1,1\nSnail,0,0,1,0\n"
    "Roach,1,0,0,0\nPike,0,0,0,0\n",
    "matrix with its labels last": "Algae,Snail,Roach,Name,Pike\n0,1,1,Algae,0\n0,0,1,Snail,0\n"
    "0,0,0,Roach,1\n0,0,0,Pike,0\n",
    "matrix in a code fence, with a rule": "```csv\n" + MATRIX.replace("\n", "\n,-,-,-,-\n", 1) + "```\n",
    "matrix with no corner cell": MATRIX[1:].replace(",", " "),
    "matrix with header only": "Algae Snail Roach Pike\n0 1 1 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n",
    "matrix with row labels only": MATRIX.partition("\n")[2],
    "matrix with numbered columns": "\t\t1\t2\t5\t9\n1\tAlgae\t0\t1\t1\t0\n2\tSnail\t0\t0\t1\t0\n"
    "5\tRoach\t0\t0\t0\t1\n9\tPike\t0\t0\t0\t0\n",
    "matrix of crosses, not square": "Pond,Snail,Roach,Pike\nAlgae,x,x,\nSnail,,x,\nRoach,,,x\n",
    "matrix respelled by R": MATRIX.replace(",Algae,Snail", ",algae,Snail.", 1),
    "percentages, predators in rows": '"A long citation, '
    '1992",,,\nSite,Algae,Snail,Roach\nSnail,100,0,0\nRoach,60.5,39.5,0\nPike,0,0,100\n',
    "Ecopath diets": "Prey \\ predator;1;2;3\nPike;;;\nRoach;0,9;;\nSnail;;0,4;\n"
    "Algae;;0,6;1\nImport;0,1;0;0\nSum;1;1;1\n",
    "flows with bookkeeping": "Names;Algae;Snail;Roach;Pike;IsAlive;Biomass\n"
    "Algae;7;5.5;2;0;0;9\nSnail;3;0;1;0;1;4\n"
    "Roach;1;0;0;2;1;2\nPike;1;0;0;0;1;1\nImport;9;0;0;0;0;0\n".replace("Algae;7", "Algae;0"),
    "GML": "graph [ directed 1\n"
    + "".join(f'node [ id {i} label "{n}" ]\n' for i, n in NODES)
    + "".join(f"edge [ source {b} target {a} ]\n" for a, b in ARCS)
    + "]",
    "GraphML": '<graphml><key id="n" attr.name="name"/><graph edgedefault="directed">'
    + "".join(f'<node id="{i}"><data key="n">{n}</data></node>' for i, n in NODES)
    + "".join(f'<edge source="{a}" target="{b}"/>' for a, b in ARCS)
    + "</graph></graphml>",
    "Pajek": VERTICES + "*Arcs\n" + "".join(f"{a} {b} 1.5\n" for a, b in ARCS),
    "Pajek lists": VERTICES + "*Arcslist\n1 2 3\n2 3\n3 4\n",
    "Pajek project": "*Partition ECO types\n*Vertices 5\n2\n1\n1\n1\n5\n*Network pond\n"
    + VERTICES.replace("4\n", "5\n", 1)
    + '5 "Respiration"\n*Arcs\n1 2\n2 3\n3 4\n1 3\n4 1\n4 5\n*Vector mass\n*Vertices 5\n1\n2\n3\n4\n5\n',
    "SCOR": "A pond\n4 3\nSnail\nRoach\nPike\nAlgae\n"
    + "1 2.0\n-1\n" * 4
    + "4 1 3.5\n1 2 1\n2 3 1\n4 2 1\n3 4 9\n-1\n",
}


def links(web):
    return {(web.names[a], web.names[b]) for a, b, _ in web.links}


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([int(cell) if cell.isdigit() else cell or None for cell in line.split(",")])
    book.save(out)
    return out.getvalue()


@needs_data
@pytest.mark.parametrize(("path", "expected"), published("webs"))
def test_published_webs(path, expected):
    web, link = (
        read_web(path.read_bytes()),
        (expected["example_link"]["predator"], expected["example_link"]["prey"]),
    )
    if web.guessed and link not in links(web):
        web = read_web(path.read_bytes(), flip=True)
    assert link in links(web)
    counts = len(web.names), len(web.links), sum(a == b for a, b, _ in web.links), len(web.producers)
    assert counts == tuple(expected[key] for key in ("n_species", "n_links", "n_cannibal", "n_basal"))


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_one_pond_in_many_spellings(spelling):
    web = read_web(SPELLINGS[spelling].encode())
    assert links(web) == POND
    assert len(web.names) == 4
    assert not web.guessed


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings_and_line_ends(encoding, newline):
    assert (
        "Rötling" in read_web(LIST.replace("Roach", "Rötling").replace("\n", newline).encode(encoding)).names
    )


def test_a_reading_that_is_not_unicode_shows_a_name_to_check():
    text = LIST.replace("Roach", "Rötling")
    assert "“Rštling” looks wrong" in " ".join(read_web(text.encode("mac-roman")).notes)
    assert "Rötling" in read_web(text.encode("mac-roman"), encoding="mac-roman").names
    assert not any("encoding" in note for x in ("utf-8", "utf-16") for note in read_web(text.encode(x)).notes)


def test_a_workbook_is_searched_for_its_web_and_its_non_living_pools():
    data = workbook(
        Title="A pond",
        Nodes="Name,IsAlive,Biomass\nAlgae,0,3\nSnail,1,2",
        Flows=MATRIX.replace("Pike,0,0,0,0", "Pike,4,0,0,0"),
    )
    web = open_files([("pond.xlsx", data)], NO_CHOICES).scenario
    assert {(web.names[a], web.names[b]) for a, b, _ in web.links} == POND
    assert web.budget.supply


def test_with_no_clue_the_direction_is_a_guess_that_can_be_flipped():
    data = b"0 1 0\n0 0 1\n0 0 0\n"
    assert links(read_web(data)) == {("2", "1"), ("3", "2")}
    assert links(read_web(data, flip=True)) == {
        ("1", "2"),
        ("2", "3"),
    }
    assert "guess" in " ".join(read_web(data).doubts)
    assert links(read_web(b"1,2\n1,3\n2,3\n")) == {("2", "1"), ("3", "1"), ("3", "2")}


def test_the_user_can_pick_the_columns():
    web = read_web(
        b"a,b,c,d\nx,Owl,Vole,3\ny,Owl,Shrew,1\n", predator_column=2, prey_column=3, weight_column=4
    )
    assert [(web.names[a], web.names[b], w) for a, b, w in web.links] == [
        ("Owl", "Vole", 3),
        ("Owl", "Shrew", 1),
    ]


def test_twins_loners_and_cannibals_are_kept_and_reported():
    web = read_web(b",Algae,Perch,Perch,Newt\nAlgae,0,1,0,0\nPerch,0,0,1,0\nPerch,0,0,1,0\nNewt,0,0,0,0\n")
    assert links(web) == {("Perch", "Algae"), ("Perch (2)", "Perch"), ("Perch (2)", "Perch (2)")}
    assert "Newt" in web.names
    assert all(
        words in " ".join(web.notes) for words in ("share a name", "no link to another: Newt", "cannibals")
    )


AWKWARD = [
    "<b>x</b>",
    "=1+1",
    "NA",
    'Rötling "red"',
    "a,b;c",
    "# one",
    "-3",
    "007",
    "'=x",
    "@home",
    "prey",
    "Total fish",
    "null",
    "鯉",
]


@settings(max_examples=60)
@given(
    st.lists(
        st.sampled_from(AWKWARD) | st.from_regex(r"[A-Z][a-z]{4,7} sp\. [0-9]", fullmatch=True),
        min_size=1,
        max_size=6,
        unique=True,
    ),
    st.data(),
)
def test_export_then_import_gives_the_same_web(names, data):
    place = st.integers(0, len(names) - 1)
    weights = data.draw(st.dictionaries(st.tuples(place, place), st.sampled_from([1.0, 0.125, 1234.5, 1e-9])))
    scenario = edits.build(names, [(a, b, w) for (a, b), w in weights.items()])
    expected = {(names[a], names[b]): 1.0 if a == b else w for (a, b), w in weights.items()}
    for write in (export.web_csv, export.web_graphml):
        web = read_web(write(scenario).encode())
        assert sorted(web.names) == sorted(names)
        assert {(web.names[a], web.names[b]): w for a, b, w in web.links} == expected


def test_exported_names_cannot_run_as_formulas():
    assert '"\'=1+1"' in export.web_csv(edits.build(["=1+1", "b"], [(0, 1, 1.0)]))


@settings(max_examples=600)
@given(st.sampled_from([*(text.encode() for text in SPELLINGS.values()), workbook(Web=MATRIX)]), st.data())
def test_mutated_files_end_in_a_result_or_a_clear_error(original, data):
    mutant = bytearray(original)
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(mutant)))
        mutant[at : at + data.draw(st.sampled_from([0, 1, 5, 30, 9999]))] = data.draw(
            st.sampled_from([b"", b",", b"\n", b'"', b"-1", b"\xff", b"1e999", b"*", b" "])
        )
    for read in (read_web, read_jacobian, read_patches):
        try:
            assert read(bytes(mutant)) is not None
        except MotifdashError as error:
            assert str(error).endswith(".")


def test_limits_hold_for_files_lists_and_workbooks(monkeypatch):
    with pytest.raises(LimitExceeded, match="50 MB"):
        read_web(b" " * (limits.UPLOAD_BYTES + 1))
    with pytest.raises(LimitExceeded, match="1,000"):
        read_web(("predator,prey\n" + "".join(f"a{i},b{i}\n" for i in range(600))).encode())
    with pytest.raises(LimitExceeded, match="species"):
        read_web(b"*Vertices 999999999\n")
    book, far = openpyxl.Workbook(), io.BytesIO()
    for step in range(1, 801):
        book.active.cell(20 * step, 20 * step, 1)
    book.save(far)
    with pytest.raises(LimitExceeded, match="cells"):
        read_web(far.getvalue())
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000_000)
    bomb = io.BytesIO(workbook(Web=MATRIX))
    with zipfile.ZipFile(bomb, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 2_000_000)
    with pytest.raises(LimitExceeded, match="unpacked"):
        read_web(bomb.getvalue())


def test_xml_entities_are_not_expanded():
    with pytest.raises(InvalidInput, match="entities"):
        read_web(
            b'<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aaaa">]><graphml><graph><node '
            b'id="&a;"/></graph></graphml>'
        )


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "no data"),
        (b"%PDF-1.4", "PDF"),
        (b"<!DOCTYPE html><html>", "web page"),
        (b"Pike\nRoach\n", "one column"),
        (b"predator,prey\n", "no links"),
        (MATRIX.replace("Snail,0,0,1", "Snail,0,maybe,1").encode(), "“maybe”"),
        (
            b"Year,Lynx,Hare\n" + b"".join(b"%d,%d.5,%d\n" % (1900 + i, i, 40 - i) for i in range(9)),
            "time series",
        ),
    ],
)
def test_what_is_not_a_web_is_explained(data, words):
    with pytest.raises(InvalidInput, match=words):
        read_web(data)


def test_jacobians_and_patch_networks(rng):
    matrix = rng.standard_normal((3, 3))
    names, found = read_jacobian(export.jacobian_csv(["=a", "Prey", "7"], matrix).encode())
    assert names == ["=a", "Prey", "7"]
    assert np.array_equal(found, matrix)
    assert read_jacobian(b",b,a\na,2,-1\nb,-4,3\n")[1].tolist() == [[-1, 2], [3, -4]]
    assert read_jacobian(b"-1 2\n3 -4\n")[1].tolist() == [[-1, 2], [3, -4]]
    assert read_patches(b"from,to\n3,1\n1,3\n2,3\n").links == ((0, 2), (1, 2))
