"""A series as it was read from a file, and the choice of its species and drivers."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from motifdash.errors import InvalidInput, counted, join_names
from motifdash.formats.series.layout import ALL_SITES, Layout, find_name
from motifdash.formats.series.roles import Role, missing_code
from motifdash.formats.series.time_axis import PER_YEAR
from motifdash.inference.field.preparation import prepare
from motifdash.inference.field.series import FEWEST_VALUES, SPARE_VALUES, Series
from motifdash.notes import Choice, Question
from motifdash.numerics import Floats


@dataclass(frozen=True, eq=False)
class SeriesFile:
    """``series`` holds every column of numbers, and ``roles`` a guess at what each is.

    ``remarks`` and ``slips`` are the notes and the doubts on each column, which matter only if it is used.
    What is ``asked`` is about the whole table. ``unread`` names the columns
    that are not in ``series`` and have no place in the ``layout``.
    """

    series: Series
    roles: dict[str, Role]
    remarks: dict[str, list[str]]
    slips: dict[str, list[str]]
    asked: list[Question]
    unread: list[str]
    rows_read: int
    layout: Layout
    headers: list[str]
    sheets: list[str]
    sites: list[str]
    dated: bool

    @property
    def suggested(self) -> tuple[str, ...]:
        return tuple(name for name, role in self.roles.items() if role.kind == "species")

    @property
    def drivers(self) -> tuple[str, ...]:
        return tuple(name for name, role in self.roles.items() if role.kind == "driver")

    def select(self, columns: Sequence[str] | None = None, drivers: Sequence[str] | None = None) -> Series:
        """Keep these variables and drivers, named in full or by an unambiguous beginning."""
        asked = self._named(columns or (), "variable")
        forcing = (
            [x for x in self.drivers if x not in asked] if drivers is None else self._named(drivers, "driver")
        )
        species = asked or [name for name in self.suggested if name not in forcing]
        if both := [name for name in species if name in forcing]:
            raise InvalidInput(
                f"A column is either a species or a driver. Choose which for {join_names(both)}."
            )
        if not species:
            raise InvalidInput(f"With {join_names(forcing)} as drivers, no species is left. Choose one.")
        notes = [*self.series.notes, *(note for x in species + forcing for note in self.remarks.get(x, ()))]
        if forcing:
            notes.append(f"Took {join_names(forcing, 8)} as acting on the species from outside.")
        if not asked:
            notes += self._why_left_out(species + forcing)
        guessed = [*([] if asked else species), *(forcing if drivers is None else [])]
        warnings = [question.text for question in self.questions(columns, drivers)]
        warnings += [
            *self.doubts(guessed).values(),
            *(x for name in species + forcing for x in self.slips[name]),
        ]
        return replace(
            self.series,
            names=tuple(species),
            values=np.column_stack([self._counts(name, warnings) for name in species]),
            drivers=tuple(forcing),
            forcing=self.series.values[:, [self.series.names.index(name) for name in forcing]],
            notes=tuple(notes),
            warnings=tuple(warnings),
        )

    def questions(self, columns: Sequence[str] | None, drivers: Sequence[str] | None) -> list[Question]:
        """Until the species are chosen, unused numbers are a question. Labels and clocks are not."""
        forcing = self.drivers if drivers is None else self._named(drivers, "driver")
        left = [name for name, role in self.roles.items() if role.is_wasted and name not in forcing]
        if columns or not left:
            return self.asked
        chosen = tuple(name for name in self.suggested if name not in forcing)
        return [
            *self.asked,
            Question(
                f"Did not use the numbers in {join_names(left, 8)}. Make them species or drivers, "
                f"if they are.",
                Choice("columns", (*chosen, left[0]), f"{left[0]} is a species"),
                Choice("columns", chosen, "Leave them out"),
            ),
        ]

    def prepared(
        self,
        columns: Sequence[str] | None,
        drivers: Sequence[str] | None,
        transform: str | None,
        zeros: str,
        *,
        causal: bool = False,
    ) -> Series:
        """Select and ``prepare``. A site that is too short is refused, with the offer to pool the sites."""
        chosen = self.select(columns, drivers)
        needed = max(FEWEST_VALUES, len(chosen.names) + SPARE_VALUES)
        if len(self.sites) > 1 and self.layout.site != ALL_SITES and _visits(chosen) < needed:
            raise InvalidInput(
                f"{self.layout.site} alone has only {counted(_visits(chosen), 'visit')}. "
                f"Choose the site “{ALL_SITES}” to pool the {len(self.sites)} sites under one Jacobian."
            )
        return prepare(chosen, transform, zeros, causal=causal)

    def doubts(self, names: Sequence[str]) -> dict[str, str]:
        """Return a warning for each of these columns whose role was not plain."""
        other = {"species": "driver", "driver": "species"}
        return {
            name: (
                f"Took {name} for a {role.kind}, since {role.doubt}. "
                f"If it is a {other[role.kind]}, make it one."
            )
            for name, role in self.roles.items()
            if name in names and role.doubt
        }

    def axis(self, times: Floats) -> tuple[Floats, str]:
        """Return times as they are best shown, and the title of their axis."""
        if self.dated:
            return times / PER_YEAR[self.series.unit], "Year"
        return times, f"Time ({self.series.unit}s)"

    def left_out(self, fitted: Series) -> list[str]:
        return [
            name for name in (*self.series.names, *self.unread) if name not in fitted.names + fitted.drivers
        ]

    def _named(self, wanted: Sequence[str], what: str) -> list[str]:
        return list(dict.fromkeys(self.series.names[find_name(x, self.series.names, what)] for x in wanted))

    def _counts(self, name: str, warnings: list[str]) -> Floats:
        values = self.series.values[:, self.series.names.index(name)]
        code = None if name in self.series.logarithms else missing_code(values)
        if code is None:
            return values
        cells = counted(int((values == code).sum()), "cell")
        warnings.append(f"{name}: treated {cells} of {code:g} as missing, since a count cannot be negative.")
        return np.where(values == code, np.nan, values)

    def _why_left_out(self, used: list[str]) -> list[str]:
        by_reason = defaultdict(list)
        for name, role in self.roles.items():
            if name not in used:
                by_reason[role.why or "it was not chosen"].append(name)
        notes = [f"Left out {join_names(names, 8)}: {why}." for why, names in by_reason.items()]
        if notes:
            notes[-1] += " Choose the variables yourself to include more."
        if self.unread:
            notes.append(
                f"Did not use {join_names(self.unread, 8)}, which neither set the time nor hold counts."
            )
        return notes


def _visits(series: Series) -> int:
    return len(np.unique(series.times[series.visited]))
