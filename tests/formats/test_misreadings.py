"""Files that could open as a wrong web: each known fault, and others of its kind."""

import io
import json
import zipfile

import numpy as np
import openpyxl
import pytest

import motifdash
from motifdash.errors import InvalidInput
from tests.support import CASES, peak_bytes, read_web

POND = {("Flea", "Algae"), ("Roach", "Flea"), ("Pike", "Roach")}


def links(text, **choices):
    web = read_web(text if isinstance(text, bytes) else text.encode(), **choices)
    return {(web.names[a], web.names[b]) for a, b, _ in web.links}


def workbook(rows, **cells):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for place, value in cells.items():
        book.active[place] = value
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize("case", json.loads((CASES / "webs/cases.json").read_text()), ids=lambda x: x["file"])
def test_known_faults(case):
    path, expected = CASES / "webs" / case["file"], case["expected"]
    if "refusal_mentions" in expected:
        with pytest.raises(InvalidInput) as refusal:
            motifdash.read_web(path)
        assert all(word in str(refusal.value) for word in expected["refusal_mentions"])
        return
    web = motifdash.read_web(path, negative_links=case["file"] == "minus_one.csv")
    assert (len(web), web.number_of_edges()) == (expected["n_species"], expected["n_links"])
    assert web.has_edge(expected["example_link"]["prey"], expected["example_link"]["predator"])


@pytest.mark.parametrize(
    "header",
    [
        "Flea*,Roach*,Pike*",
        "2. Flea,3. Roach,4. Pike",
        "Flea [pred],Roach [pred],Pike [pred]",
        "flea_,ROACH,Pike ",
        "Flea,Raoch,Pike",
        "Flea - FL,Roach - RO,Pike - PI",
    ],
)
def test_one_species_stays_one_whatever_decorates_its_column(header):
    assert links(f"prey/predator,{header}\nAlgae,1,0,0\nFlea,0,1,0\nRoach,0,0,1\nPike,0,0,0") == POND


def test_codes_are_asked_about_and_then_match_names_by_position():
    names, codes = (
        ["Green algae", "Gammarus pulex", "Salmo trutta", "Lutra lutra"],
        "GreAlg,GamPul,S. trutta,Lutlut",
    )
    rows = "\n".join(
        f"{name},{','.join(str(int(j == i + 1)) for j in range(4))}" for i, name in enumerate(names)
    )
    assert read_web(f",{codes}\n{rows}".encode()).raw.questions[-1].instead.option == "same_order"
    assert links(f",{codes}\n{rows}", same_order=True) == set(zip(names[1:], names, strict=False))


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("Baetis sp. 1", "Baetis sp. 2"),
        ("Baetis sp. A", "Baetis sp. B"),
        ("Perch (juvenile)", "Perch (adult)"),
        ("Perch", "Perch larvae"),
        ("Calanus CII", "Calanus CIII"),
        ("Daphnia pulex", "Daphnia rosea"),
        ("Copepods (small)", "Copepods (large)"),
    ],
)
def test_relatives_and_life_stages_are_never_merged(row, column):
    matrix = f",Algae,Flea,{column},Pike\nAlgae,0,1,1,0\nFlea,0,0,0,1\n{row},0,0,0,1\nPike,0,0,0,0"
    listed = f"predator,prey\nFlea,Algae\n{column},Algae\nPike,{row}"
    for text in (matrix, listed):
        assert {row, column} <= set(read_web(text.encode()).names)


def test_a_list_merges_spacing_and_leaves_a_misspelling_to_the_user():
    text = b"predator,prey\nGammarus pulex,Algae\nBrown_trout,Gamarus pulex\nOtter,brown trout"
    pair = ("Gammarus pulex", "Gamarus pulex")
    doubtful, joined = read_web(text), read_web(text, merge=[pair])
    assert len(doubtful.names) == 5
    assert "Gamarus" in doubtful.doubts[0]
    assert "Merged" in " ".join(doubtful.notes)
    assert len(joined.names) == 4
    assert not joined.doubts
    assert not read_web(text, keep_apart=[pair]).doubts
    assert len(read_web(text, keep_apart=[("Brown_trout", "brown trout")]).names) == 6


@pytest.mark.parametrize(
    "text",
    [
        "Flea\teats\tAlgae\nFlea\teatenBy\tRoach\nPike\tpreysOn\tRoach\nPike\tcoOccursWith\tFlea",
        "source_taxon_name,interaction_type,target_taxon_name\nAlgae,eaten by,Flea\nFlea,preyedUponBy,Roach\n"
        "Pike,eats,Roach\nLouse,parasiteOf,Pike\nBee,pollinates,Lily",
        "consumer,resource,link type\nFlea,Algae,herbivory\nRoach,Flea,predation\nPike,Roach,predation\n"
        "Pike,Flea,competition",
        "predator,prey,source\nFlea,Algae,Smith; Jones\nRoach,Flea,Lee; Park\nPike,Roach,Wu; Li",
        "prey_common,predator,prey\n,Flea,Algae\n,Roach,Flea\n,Pike,Roach",
        "site,predator,prey\nA,Flea,Algae\n,Roach,Flea\n,Pike,Roach\nB,Snail,Algae\n,Tench,Snail\n,Pike,Tench",
        "Pond\n  4  4\n1 Algae\n2 Flea\n3 Roach\n4 Pike\n  1 .1D+01\n -1 0.\n -1\n -1\n -1\n"
        "  1  2 .5D+01\n  2  3 .2D+01\n  3  4 .1D+01\n",
    ],
)
def test_other_files_of_the_same_kinds(text):
    assert links(text) == POND


@pytest.mark.parametrize(
    "text", ["predator,weight\nPike,1\nRoach,2\nFlea,3", "Pike,0.5\nRoach,0.25\nFlea,1.5"]
)
def test_a_list_without_its_prey_is_refused(text):
    with pytest.raises(InvalidInput, match="Only one column names species"):
        links(text)


def test_several_webs_are_named_and_can_be_chosen(tmp_path):
    path = CASES / "webs/two_webs.csv"
    assert "South pond" in motifdash.read_web(path).graph["notes"][0]
    assert [len(motifdash.read_web(path, web_name=name)) for name in ("south pond", "all")] == [4, 7]
    with pytest.raises(InvalidInput, match="Choose from North pond"):
        motifdash.read_web(path, web_name="East")
    pajek = "".join(f'*network {x}\n*vertices 2\n1 "Algae"\n2 "{x}"\n*arcs\n1 2\n' for x in ("Flea", "Snail"))
    assert links(pajek, web_name="Snail") == {("Snail", "Algae")}
    with zipfile.ZipFile(tmp_path / "two.zip", "w") as archive:
        archive.writestr("a.csv", "predator,prey\nFlea,Algae\nRoach,Flea")
        archive.writestr("b.csv", "predator,prey\nSnail,Algae\nTench,Snail")
        archive.writestr("__MACOSX/._a.csv", "\0\5")
    assert "b.csv" in motifdash.read_web(tmp_path / "two.zip").graph["notes"][0]
    assert "Tench" in motifdash.read_web(tmp_path / "two.zip", web_name="b.csv")


def test_columns_can_be_named():
    text = "a,b,c,d\nx,Algae,Flea,0.5\ny,Flea,Roach,0.25\nz,Roach,Pike,0.125"
    assert links(text, predator_column="c", prey_column=2, weight_column="D") == POND


def test_a_species_called_total_and_a_row_that_starts_with_a_hash():
    assert ("Total", "Pike") in links("predator,prey\nFlea,Algae\nRoach,Flea\nPike,Roach\nTotal,Pike")
    assert ("Pike", "# 7") in links(workbook([["# a remark"], ["prey", "predator"], ["# 7", "Pike"]]))


def test_a_stray_cell_far_away_costs_nothing():
    data = workbook([["predator", "prey"], *POND], XFD1048576="x")
    assert links(data) == POND
    assert peak_bytes(links, data)[0] < 5e6


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *((x, "Водоросли Дафния Плотва Щука") for x in ("cp1251", "koi8-r", "cp866")),
        ("gbk", "藻类 水蚤 鲫鱼 白斑狗鱼"),
        ("big5", "藻類 水蚤 草魚 烏鱧"),
        *((x, "植物プランクトン ミジンコ ワカサギ 鯰") for x in ("shift_jis", "euc-jp")),
        ("euc-kr", "식물플랑크톤 물벼룩 붕어 가물치"),
        ("cp1253", "Φύκια Δάφνια Τσιρόνι Τούρνα"),
        ("cp1250", "Glony Wioślarka Płoć Łosoś"),
        ("cp1250", "Řasy Hrotnatka Ouklejě Štika"),
        ("cp1254", "Yosun Piresi Kızılgöz Turnabalığı"),
        *((x, "Grünalge Éphémère Rotäuge Hecht") for x in ("cp1252", "mac-roman")),
    ],
)
def test_a_legacy_encoding_is_read_as_told_and_is_else_asked_for_or_shown(encoding, names):
    names = names.split()
    pairs = set(zip(names[1:], names, strict=False))
    data = ("predator,prey\n" + "\n".join(map(",".join, sorted(pairs)))).encode(encoding)
    assert links(data, encoding=encoding) == pairs
    try:
        said = " ".join(read_web(data).notes)
    except InvalidInput as refusal:
        said = str(refusal)
    assert "choose its encoding" in said
    assert encoding != "cp1252" or links(data) == pairs


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("predator,prey\nPike,\nRoach,", "No species eats another"),
        ("predator,prey\nPike,Roach\nAsp,\nEel,\nIde,", "have no link"),
        ("predator,prey\nPike,0.5\nRoach,0.25", "named by numbers"),
        ("predator,prey\nPike,NA\nRoach,Flea", "missing name"),
        (",Ea,Fo,Gu,Hy\nKelp,1,0,0,0\nMoss,0,1,0,0\nReed,0,0,1,0\nSedge,0,0,0,1", "different labels"),
    ],
)
def test_a_doubtful_web_opens_with_a_warning_first(text, words, tmp_path):
    (tmp_path / "web.csv").write_text(text)
    first = motifdash.analyze(tmp_path / "web.csv").notes[0]
    assert first.startswith("Warning: ")
    assert words in first


WORDS = ["Alder", "Bream", "Caddis", "Dipper", "Egret", "Frog", "Grebe", "Heron", "Isopod", "Loach", "Midge"]


def dialects(names, pairs, rng):
    """Yield one web as different collections write it."""

    def matrix(top=lambda x: x, side=lambda x: x, corner="prey/predator", mark=1):
        eaters = [x for x in names if x in dict(pairs)]
        rows = [[side(prey), *(mark * ((x, prey) in pairs) for x in eaters)] for prey in names]
        return "\n".join(",".join(map(str, row)) for row in [[corner, *map(top, eaters)], *rows])

    yield (
        matrix(lambda x: f"{x} (N={rng.integers(99)})", lambda x: f"{x} ({rng.choice(['Sc', 'Sh', 'Pr'])})"),
        {},
    )
    yield matrix(lambda x: x.upper() + "_"), {}
    yield matrix(mark=-1), {"negative_links": True}
    verbs = [f"{a}\teats\t{b}" if rng.random() < 0.5 else f"{b}\teatenBy\t{a}" for a, b in pairs]
    idle = [f"{a}\tcoOccursWith\t{b}" for a, b in rng.choice(names, (5, 2))]
    yield (
        "\n".join(["sourceTaxonName\tinteractionTypeName\ttargetTaxonName", *rng.permutation(verbs + idle)]),
        {},
    )
    quoted = [f'"{a}","{b}",,"Lee 2001; Wu 2003; Li 2005",one' for a, b in pairs]
    yield "\n".join(["consumer,resource,PreyFrom,source,foodweb.name", *quoted, "Owl,Vole,,,two"]), {}
    flows = "".join(f"{names.index(b) + 1:3}{names.index(a) + 1:3}  .5000000E+01\n" for a, b in pairs)
    head = f"Lake\n{len(names):3}{len(names):3}\n" + "\n".join(names)
    yield head + "\n" + "  1  .1000000E+01\n -1  .0000000E+00\n" * 4 + flows + " -1 -1  .0000000E+00\n", {}


@pytest.mark.parametrize("seed", range(25))
def test_random_webs_are_read_back_from_every_dialect(seed):
    rng = np.random.default_rng(seed)
    names = rng.choice(WORDS, rng.integers(5, 12), replace=False).tolist()
    web = motifdash.niche_web(len(names), 0.2, seed=seed)
    pairs = sorted((names[int(b) - 1], names[int(a) - 1]) for a, b in web.edges)
    for text, choices in dialects(names, pairs, rng):
        found = {tuple(name.split(" (")[0] for name in pair) for pair in links(text, **choices)}
        assert found == set(pairs), text
        assert len(read_web(text.encode(), **choices).names) == len(names), text


@pytest.mark.parametrize("remarks", [["checked"] * 4, ["from gut contents", "", "", ""]])
def test_remarks_beside_a_sparse_matrix_do_not_hide_its_rows(remarks):
    rows = ["Algae,,1,,", "Flea,,,1,", "Roach,,,,1", "Pike,,,,"]
    text = "Prey \\ predator,Algae,Flea,Roach,Pike,Remarks\n" + "".join(map("{},{}\n".format, rows, remarks))
    assert links(text) == POND


def test_full_width_letters_are_the_same_name():
    assert links("predator,prey\nFlea,Algae\nRoach,Ｆｌｅａ\nPike,Roach\n") == POND


def test_an_unlabelled_column_is_a_doubt():
    web = read_web(b",Flea,Roach,,Algae\nAlgae,1,0,0,0\nFlea,0,1,0,0\nRoach,0,0,1,0\n")
    assert any("no label (Column 3)" in doubt for doubt in web.doubts)
