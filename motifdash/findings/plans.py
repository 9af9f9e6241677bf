"""Plans side by side on the same draws, and one plan before and after an edit."""

from dataclasses import dataclass

import numpy as np

from motifdash.errors import join_names
from motifdash.findings import press_words
from motifdash.findings.account import Account
from motifdash.findings.comparison import Pairing, probability_higher
from motifdash.findings.number_words import percent, rounded, signed
from motifdash.findings.press import PressFinding
from motifdash.findings.spread import Spread
from motifdash.numerics import Floats, cached_property

TOTAL_CATCH = "total catch"
CATCH_SO_FAR = "catch until then"
_SAME = 1e-4  # a smaller difference is within the solver's error
_LITTLE = 0.6  # of pairs of draws; two equal webs give a half
_SAME_DRAWS = "Plans were compared draw by draw, so a difference is surer than either answer alone."


@dataclass(frozen=True, eq=False)
class Difference:
    """How far the ``other`` plan's changes lie above the ``first``'s: each species' biomass, and then the
    catch.
    """

    first: PressFinding
    other: PressFinding

    @cached_property
    def quantities(self) -> list[str]:
        catches = {TOTAL_CATCH: self.first.catch, CATCH_SO_FAR: self.first.mean_catch}
        return [*self.first.names, *(name for name, values in catches.items() if values is not None)]

    @cached_property
    def by_draw(self) -> Floats:
        difference = outcomes(self.other) - outcomes(self.first)
        difference = difference[~np.isnan(difference).any(axis=1)]
        return np.where(np.abs(difference) < _SAME, 0, difference)

    @cached_property
    def spread(self) -> Spread:
        return Spread.of(self.by_draw)

    @cached_property
    def higher(self) -> Floats:
        """The share of draws in which the other plan gives more. Ties count half."""
        return np.asarray((1 + np.sign(self.by_draw).mean(axis=0)) / 2)

    def sentence(self) -> str:
        """The living species that gain and lose most, and the catch: up to the horizon, if there is one."""
        other, first = (f"“{finding.question.plan.name}”" for finding in (self.other, self.first))
        living = self.first.system.space.rates.living
        median = self.spread.median[: len(living)] * living
        places = sorted({int(median.argmax()), int(median.argmin())}, key=lambda i: -abs(median[i]))
        parts = [self._more(i) for i in places if median[i]]
        if len(self.quantities) > len(living) and self.spread.median[-1]:
            parts.append(self._more(-1))
        lead = f"{press_words.when(self.first).capitalize()}, {other}"
        return (
            f"{lead} against {first} gives {join_names(parts)}."
            if parts
            else f"{lead} gives the same as {first}."
        )

    def _more(self, place: int) -> str:
        median = self.spread.median[place]
        share = self.higher[place] if median > 0 else 1 - self.higher[place]
        sure = f", in {percent(share)} of draws" if len(self.by_draw) > 1 else ""
        size = rounded(100 * abs(median))
        return f"{'more' if median > 0 else 'less'} {self.quantities[place]} (by {size}% of today's{sure})"


def outcomes(finding: PressFinding) -> Floats:
    """Return the ``Difference.quantities`` of one plan, for each draw that was pressed."""
    columns = [finding.bounded]
    if finding.catch is not None:
        columns.append(finding.catch[:, -1:])
    if finding.mean_catch is not None:
        columns.append(finding.mean_catch[:, None])
    return finding.by_draw(np.hstack(columns))


def differences(findings: list[PressFinding]) -> list[Difference]:
    """Each later plan against the first. Plans that are alike up to a horizon may part after it, so they are
    compared in the end too.
    """
    first, *others = findings
    compared = [Difference(first, other) for other in others]
    if first.question.horizon is not None and first.nonlinear:
        compared += [Difference(first.in_the_end, other.in_the_end) for other in others]
    return compared


def account(findings: list[PressFinding]) -> Account:
    first = findings[0]
    each = [press_words.account(finding) for finding in findings]
    caveats = [
        caveat
        if all(caveat in other.caveats for other in each)
        else f"“{finding.question.plan.name}”: {caveat}"
        for finding, own in zip(findings, each, strict=True)
        for caveat in own.caveats
    ]
    news_first = sorted(differences(findings), key=lambda one: not one.spread.median.any())
    return Account(
        headline=[
            *(one.sentence() for one in news_first),
            "This is a model's answer.",
            first.assumptions.brief(),
        ],
        caveats=caveats,
        basis=each[0].basis,
        warnings=[warning for one in each for warning in one.warnings],
        notes=[_SAME_DRAWS, press_words.MODEL],
        methods=[*(piece for one in each for piece in one.methods), _SAME_DRAWS],
    )


def largest_shift(pairing: Pairing, before: Floats, after: Floats) -> tuple[int, float, float, float] | None:
    """Return the species whose median moved most since the baseline, both medians, and how surely it moved.

    Both arrays have a row for each draw and a column for each of their own web's species.
    """
    was = pairing.carried_over(np.median(before, axis=0))
    now = np.median(after, axis=0)
    moved = np.nan_to_num(np.abs(now - was))
    if not moved.any():
        return None
    place = int(moved.argmax())
    higher = probability_higher(before[:, pairing.earlier[place]], after[:, place])
    return place, float(was[place]), float(now[place]), higher if now[place] > was[place] else 1 - higher


def press_shift(pairing: Pairing, before: PressFinding, after: PressFinding) -> str:
    shift = largest_shift(pairing, before.bounded, after.bounded)
    if shift is None:
        return "The answer is the same as for the baseline."
    place, was, now, sure = shift
    return (
        f"{hardly(sure)}Against the baseline, the answer differs most for {after.names[place]}: "
        f"{signed(was)} before, {signed(now)} now{how_sure(sure, after.draws)}."
    )


def how_sure(share: float, draws: int) -> str:
    return f" (in that direction in {percent(share)} of pairs of draws)" if draws > 1 else ""


def hardly(share: float) -> str:
    """Say so first, if even the largest shift is in its direction little more often than not."""
    return "Little has changed. " if share < _LITTLE else ""
