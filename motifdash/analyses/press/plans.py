"""Plans side by side on the same draws, and one plan before and after an edit."""

from dataclasses import dataclass

import numpy as np

from motifdash.analyses.press import words as press_words
from motifdash.analyses.press.finding import PressFinding
from motifdash.errors import join_names
from motifdash.findings.account import Account, Fact, briefly, paragraph
from motifdash.findings.number_words import of_draws, percent, rounded
from motifdash.findings.spread import Spread
from motifdash.numerics import Floats, cached_property

TOTAL_CATCH = "total catch"
CATCH_SO_FAR = "catch until then"
_SAME = 1e-4  # a smaller difference is within the solver's error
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

    def _told(self, species: int) -> list[int]:
        """The living species that gain and lose most, and the catch: up to the horizon, if there is one."""
        living = self.first.system.space.rates.living
        median = self.spread.median[: len(living)] * living
        places = sorted({int(median.argmax()), int(median.argmin())}, key=lambda i: -abs(median[i]))
        has_catch = len(self.quantities) > len(living) and self.spread.median[-1]
        return [*(i for i in places[:species] if median[i]), *([-1] if has_catch else [])]

    def reversal(self, later: "Difference") -> str:
        """Say whether the main species or the catch turns out the other way in the long run."""
        turned = [i for i in self._told(1) if self.spread.median[i] * later.spread.median[i] < 0]
        if not turned:
            return ""
        what = "both" if len(turned) > 1 else "the catch" if turned == [-1] else self.quantities[turned[0]]
        return f"In the end it is the reverse for {what}."

    def sentence(self, *, sure: bool = True, species: int = 2) -> str:
        other, first = (f"“{finding.question.plan.name}”" for finding in (self.other, self.first))
        parts = [self._more(i, sure=sure) for i in self._told(species)]
        lead = f"{press_words.when(self.first).capitalize()}, {other}"
        return (
            f"{lead} against {first} gives {join_names(parts)}."
            if parts
            else f"{lead} gives the same as {first}."
        )

    def _more(self, place: int, *, sure: bool) -> str:
        median = self.spread.median[place]
        share = self.higher[place] if median > 0 else 1 - self.higher[place]
        draws = f", in {percent(share)} of draws" if sure and len(self.by_draw) > 1 else ""
        size = rounded(100 * abs(median))
        what = self.quantities[place] + (press_words.with_discards(self.first) if place == -1 else "")
        return f"{'more' if median > 0 else 'less'} {what} (by {size}% of today's{draws})"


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
    each = [press_words.account(finding) for finding in findings]
    caveats = [
        caveat
        if all(caveat in other.caveats for other in each)
        else f"“{finding.question.plan.name}”: {caveat}"
        for finding, own in zip(findings, each, strict=True)
        for caveat in own.caveats
    ]
    latest = findings[-1].question.plan
    # The latest plan is the one in question, at the first time at which it differs.
    news, *others = sorted(
        differences(findings),
        key=lambda one: (not one.spread.median.any(), one.other.question.plan != latest),
    )
    reversals = [news.reversal(one) for one in others if one.other.question.plan == news.other.question.plan]
    risks = _risks(findings)
    named = [f"“{finding.question.plan.name}”" for finding in findings]
    facts = [
        Fact("Risk", risks, "Risk"),
        Fact("Difference", news.sentence()),
        Fact("Other differences", paragraph(one.sentence() for one in others)),
        *(
            Fact(name, paragraph([own.verdict, press_words.landed(finding)]), name)
            for name, own, finding in zip(named, each, findings, strict=True)
        ),
        *(fact for fact in each[0].facts if fact.name in ("Rates", "Draws")),
    ]
    wordings = [news.sentence(), news.sentence(sure=False)]
    if any(reversals):
        wordings = [news.sentence(sure=False, species=1)]
    return Account(
        verdict=briefly(wordings, [*reversals, risks]),
        facts=facts,
        caveats=caveats,
        warnings=[warning for one in each for warning in one.warnings],
        notes=[_SAME_DRAWS],
        methods=[*(piece for one in each for piece in one.methods), _SAME_DRAWS],
    )


def _risks(findings: list[PressFinding]) -> str:
    throughout = findings[0].question.horizon is not None
    shares = [finding.all_above(throughout=throughout) for finding in findings]
    each = [
        f"{of_draws(share)} under “{finding.question.plan.name}”"
        for share, finding in zip(shares, findings, strict=True)
        if share is not None
    ]
    floor = f"{100 * findings[0].question.floor:g}%"
    return f"All groups stay above {floor} in {join_names(each, len(each))}." if each else ""
