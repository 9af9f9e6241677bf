"""What would calm a group: its block, recomputed on the same draws with one thing changed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from motifdash.models.generalized import rank_one_effects, rates_at
from motifdash.models.parameters import SAMPLED
from motifdash.models.spectrum import symmetric_part
from motifdash.motifs.causes import Group
from motifdash.numerics import Floats

MOST_LEVERS = 4  # that are given
# Changes that are worked out exactly: those that do most to the present shock, which bounds their effect.
_TRIED = 16
_WORTH_TRYING = 0.02  # of the reactivity; a smaller fall is lost when it is written with two digits


class Lever(NamedTuple):
    """Setting a ``parameter`` of the species in this ``place`` leaves this median ``reactivity``."""

    place: int
    parameter: str
    value: float
    reactivity: float


class _Change(NamedTuple):
    """In each draw it adds ``outer(rows, columns)`` to the group's block. Both are ``(draws, k)``."""

    place: int
    parameter: str
    value: float
    rows: Floats
    columns: Floats


def levers(group: Group) -> list[Lever]:
    """Try each sensitivity at the ends of its range, and each member's turnover doubled and halved."""
    before = group.median
    if before <= 0:
        return []

    def on_the_present_shock(change: _Change) -> float:
        pushed = (change.rows * group.shocks).sum(axis=1) * (change.columns * group.shocks).sum(axis=1)
        return float(pushed.mean())

    found = []
    for change in sorted([*_turnovers(group), *_sensitivities(group)], key=on_the_present_shock)[:_TRIED]:
        blocks = group.blocks + change.rows[:, :, None] * change.columns[:, None, :]
        after = float(np.median(np.linalg.eigvalsh(symmetric_part(blocks))[:, -1]))
        if after < (1 - _WORTH_TRYING) * before:
            found.append(Lever(change.place, change.parameter, change.value, after))
    return sorted(found, key=lambda lever: lever.reactivity)[:MOST_LEVERS]


def _turnovers(group: Group) -> Iterator[_Change]:
    """A turnover multiplies its species' row."""
    for i, place in enumerate(group.members):
        for factor in (0.5, 2.0):
            rows = (factor - 1) * np.eye(len(group.members))[[i]]
            yield _Change(place, "alpha", factor * float(group.space.alpha[place]), rows, group.blocks[:, i])


def _sensitivities(group: Group) -> Iterator[_Change]:
    """Those of other species count too: how a predator feeds decides whether its prey limit themselves."""
    space = group.space
    values = space.at(group.states)
    weights = np.ones(len(space.web)) if space.shock_weights is None else space.shock_weights
    # With errors of measurement, each draw has rates of its own.
    spaces = [replace(space, rates=rates_at(space, one)) for one in values] if space.error else [space]
    effects = np.array([np.array(rank_one_effects(one))[..., group.members] for one in spaces])
    for row, place in np.argwhere(space.varies[: len(SAMPLED)]).tolist():
        rows = effects[:, 0, row, place] * weights[group.members]
        columns = effects[:, 1, row, place] / weights[group.members]
        if rows.any() and columns.any():
            for end in (space.low[row, place], space.high[row, place]):
                yield _Change(
                    place, SAMPLED[row], float(end), (end - values[:, row, [place]]) * rows, columns
                )
