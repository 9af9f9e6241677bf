"""A group drawn alone, and the bars of what amplifies against what damps."""

import textwrap

import numpy as np

from motifdash.analyses.explanation import words
from motifdash.analyses.explanation.finding import Explanation
from motifdash.figures import style as s
from motifdash.findings.number_words import per, rounded
from motifdash.numerics import Floats

_KEY = "Arrows: effects (orange helps, blue harms). Discs: the shock (▲ more, ▼ less)."
_MOST_DRAWN = 5  # species, whose names fit around the ring
_UNTANGLED = 3  # species; among more, faint effects are left out
_MOST_NUMBERED = 3  # arrows, besides the reverse of the strongest
_MOST_BARS = 6
_WIDEST = 13  # pixels, for the strongest effect
_ASIDE = 16  # pixels from an arrow to its number
_FAINT = 0.08  # of the strongest effect, which is about a pixel
_BEND = 0.1  # of an arrow's length, which parts it from its reverse
_CLEARANCE = 0.3  # of the ring's radius, left free around a species


def group(found: Explanation) -> s.Figure:
    """Its species stand on a ring, from the lowest trophic level round to the highest."""
    shock = found.group.shock
    levels = found.system.levels[found.group.members]
    shown = sorted(_main_members(found), key=lambda i: levels[i])
    places = _ring(len(shown))
    effects = found.group.effects[np.ix_(shown, shown)] * (1 - np.eye(len(shown)))
    strongest = np.abs(effects).max()
    if len(shown) > _UNTANGLED:
        effects = effects * (np.maximum(np.abs(effects), np.abs(effects.T)) >= _FAINT * strongest)
    pairs = sorted(np.argwhere(effects).tolist(), key=lambda pair: -abs(effects[*pair]))
    numbered = [pair for pair in pairs[:_MOST_NUMBERED] if abs(effects[*pair]) >= _FAINT * strongest]
    numbered += [pair[::-1] for pair in pairs[:1]]
    names = [found.names[i] for i in shown]
    data = []
    numbers = []
    for moved, mover in pairs:
        effect = effects[moved, mover]
        tip = s.text(f"{names[mover]} on {names[moved]}: {rounded(effect, 3)}")
        bow, beside = _bow(places[mover], places[moved])
        data.append(_arrow(bow, effect / strongest, tip))
        if [moved, mover] in numbered:
            text = f"<b>{'+' if effect > 0 else ''}{rounded(effect)}</b>"
            away = {"xshift": 1.7 * _ASIDE * beside[0], "yshift": _ASIDE * beside[1]}
            x, y = bow[len(bow) // 2]
            numbers.append(s.label(text, x, y, s.RED if effect > 0 else s.BLUE, **away))
    sizes = 22 + 26 * np.abs(shock[shown])
    discs = s.dots(
        places[:, 0],
        places[:, 1],
        "Species",
        s.INK,
        sizes,
        ["circle" if found.system.space.rates.living[found.group.members[i]] else "square" for i in shown],
        mode="markers+text",
        text=["▲" if shock[i] > 0 else "▼" for i in shown],
        textfont={"color": s.PAPER, "size": sizes / 2.4},
        hovertext=[f"{s.text(found.names[i])}: {rounded(shock[i])} of the shock" for i in shown],
        hovertemplate="%{hovertext}<extra></extra>",
        cliponaxis=False,
    )
    labels = [_name(found, i, place, size) for i, place, size in zip(shown, places, sizes, strict=True)]
    is_pair = len(shown) == 2
    across = [-1.6, 1.6] if is_pair else [-2.4, 2.4]
    upwards = [-0.8, 0.5] if is_pair else s.extent(places[:, 1], -0.5, 0.5, pad=0.28)
    return s.figure(
        [*data, discs],
        s.axis(visible=False, range=across, fixedrange=True),
        s.axis(visible=False, range=upwards, fixedrange=True),
        annotations=[*numbers, *labels],
        showlegend=False,
        margin={"l": 4, "r": 4, "t": 4, "b": 4},
    )


def _main_members(found: Explanation) -> list[int]:
    """Those of the largest terms, by their places in the group."""
    ranked = found.group.terms_by_size
    members = dict.fromkeys(member for term in ranked for member in term.members)
    return [found.group.members.index(member) for member in members][:_MOST_DRAWN]


def caption(found: Explanation) -> str:
    more = len(found.names) > _MOST_DRAWN
    return f"{_KEY} The main {_MOST_DRAWN} of {len(found.names)} species." if more else _KEY


def _ring(count: int) -> Floats:
    """Return places from the bottom up, to the left and the right in turn. A pair lies side by side."""
    if count <= 2:
        return np.array([[-1.0, 0.0], [1.0, 0.0]]) if count == 2 else np.zeros((1, 2))
    turns = 2 * np.pi * (np.arange(count) + 0.5) / count
    places = np.column_stack([-np.sin(turns), -np.cos(turns)])
    return np.asarray(places[np.argsort(places[:, 1].round(6), kind="stable")])


def _bow(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Return the points of a curve that stops short of both species, and the direction in which it bends."""
    along = end - start
    length = np.linalg.norm(along)
    left = np.array([-along[1], along[0]]) / length
    clear = min(_CLEARANCE / length, 0.3)
    t = np.linspace(0.8 * clear, 1 - clear, 21)[:, None]
    return start + t * along + (0.3 + 2.8 * t * (1 - t)) * _BEND * length * left, left


def _arrow(bow: Floats, strength: float, tip: str) -> s.Part:
    """``strength`` is from −1 to 1. Even the weakest effect keeps a hairline."""
    width = max(_WIDEST * abs(strength), 0.8)
    colour = s.RED if strength > 0 else s.BLUE
    arrow = s.line(bow[:, 0], bow[:, 1], tip, colour, width, mode="lines+markers")
    arrow["line"]["simplify"] = False
    arrow["marker"] = {
        "symbol": "triangle-up",
        "angleref": "previous",
        "size": [0] * (len(bow) - 1) + [8 + 1.7 * width],
        "color": colour,
        "opacity": 1,
        "line": {"width": 0},
    }
    return arrow | {"text": [tip] * len(bow), "hovertemplate": "%{text}<extra></extra>"}


def _name(found: Explanation, member: int, place: Floats, size: float) -> s.Part:
    """It stands outside the ring."""
    name = found.names[member]
    turnover = f"turnover {rounded(found.system.space.alpha[found.group.members[member]])}"
    x, y = place.round(6)
    if not x:
        return s.label(
            f"<b>{s.text(name, 40)}</b>, {turnover}", x, y, s.INK, yanchor="bottom", yshift=size / 2
        )
    lines = "<br>".join(
        map(s.text, textwrap.wrap(name, 15, max_lines=3, break_long_words=False, placeholder="…"))
    )
    if not y:  # one of a pair, which leaves no room at the sides of a narrow card
        return s.label(f"<b>{lines}</b><br>{turnover}", x, y, s.INK, yanchor="top", yshift=-size / 2 - 3)
    side = "right" if x < 0 else "left"
    shift = np.sign(x) * (size / 2 + 3)
    return s.label(f"<b>{lines}</b><br>{turnover}", x, y, s.INK, xanchor=side, align=side, xshift=shift)


def terms(found: Explanation) -> s.Figure:
    """The largest terms, then the rest in one bar, and their sum."""
    ranked = found.group.terms_by_size
    kept = ranked if len(ranked) <= _MOST_BARS + 1 else ranked[:_MOST_BARS]
    kept = sorted(kept, key=lambda term: -term.contribution)
    names = s.short_names(found.web.names, 22)
    labels = [words.label(found, term, names) for term in kept]
    values = [term.contribution for term in kept]
    if rest := ranked[len(kept) :]:
        labels.append(f"{len(rest)} smaller terms")
        values.append(sum(term.contribution for term in rest))
    colours = [*(s.RED if value > 0 else s.BLUE for value in values), s.INK]
    labels.append("<b>Its mean reactivity</b>")
    values.append(sum(values))
    # Each number stands to the right, where it cannot run into a name.
    numbers = [
        s.label(rounded(value, 3), max(value, 0), row, s.INK, xanchor="left")
        for row, value in enumerate(values)
    ]
    title = f"← damps, amplifies →{per(found.web.assumptions.time_unit)}"
    return s.figure(
        [s.bar_rows("Terms", values, colours)],
        s.axis(
            title, range=s.extent(values, 0, pad=0.02), zeroline=True, showticklabels=False, showgrid=False
        ),
        s.row_axis(labels),
        annotations=numbers,
        margin={"l": 4, "r": 50, "t": 4, "b": 30},
        showlegend=False,
    )
