"""The stability map, on which the transect is set."""

from dash import html

from motifdash.analyses.transect import landscapes
from motifdash.analyses.transect.stability_map import MapStudy
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.slots import Slot, View

MAP = Card(
    "map",
    "Stability map",
    "Where the web is stable (pale) and how it fails elsewhere, with a line for each bifurcation; "
    "drag the blue transect or its ends. Values are means over species.",
    290,
    progress=True,
)
SHOWN = ({"tab": "transect", "transect_view": "points"},)


def layout() -> html.Section:
    path = [
        c.fields(
            c.select(f"opt-map_{axis}", label),
            c.number(f"path-{axis}0", "From"),
            c.number(f"path-{axis}1", "To"),
        )
        for axis, label in (("x", "Across"), ("y", "Up"))
    ]
    typed = c.fold(
        "Type the transect",
        *path,
        c.button("Choose it automatically", "set", "link", values={"transect.path": None}),
    )
    return MAP.layout(typed, draggable=True)


def _map(ask: Ask, view: View) -> None:
    transect = ask.system.transect
    meanings = transect.family.meanings
    ends = transect.path.ends
    picked = [name for name in (ask.option("map_x", str), ask.option("map_y", str)) if name in meanings]
    x, y = list(dict.fromkeys([*picked, *ends, *(name for name, _ in transect.family.destabilising)]))[:2]
    for axis, name in (("x", x), ("y", y)):
        view.set(f"opt-map_{axis}", data=c.choices({key: meaning.label for key, meaning in meanings.items()}))
        view.options[f"map_{axis}"] = name
    shown = {
        name: [round(end, 5) for end in ends.get(name, (transect.family.current[name],) * 2)]
        for name in (x, y)
    }
    view.paint = {
        "path": shown,
        "bounds": {name: meanings[name][2:] for name in shown},
        "inside": transect.inside,
    }
    for axis, name in (("x", x), ("y", y)):
        for end in (0, 1):
            view.set(f"path-{axis}{end}", value=f"{shown[name][end]:g}")
    found = view.run(ask.once(MapStudy.of, x, y))
    notes = []
    if transect.inside:
        notes.append("The path starts from a state well inside the stable region.")
    if transect.crossing and transect.crossing.branch_ends:
        notes.append(
            "At this boundary the steady state vanishes, and the web runs away from it. "
            "Beyond it the map shows the other steady state, which is all that is left."
        )
    if not set(ends) <= {x, y}:
        notes.append("The transect also moves a parameter that is not on this map.")
    view.show(MAP, landscapes.stability_map(found, transect, x, y), " ".join(notes))


SLOTS = (Slot("map", _map, (MAP,), ("map_x", "map_y"), SHOWN),)
