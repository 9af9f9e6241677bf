"""The same question put to a baseline: whose answer moved most, and how surely."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from motifdash.findings.account import Account, Fact, briefly
from motifdash.findings.number_words import percent
from motifdash.findings.pairing import Pairing, probability_higher, stability_on_both_sides
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats, cached_property

_LITTLE = 0.6  # of pairs of draws; two equal webs give a half


@dataclass(frozen=True, eq=False)
class Shift:
    """``before`` and ``after`` have a row for each draw, and a column for each of their own web's species."""

    pairing: Pairing
    draws: tuple[Ensemble, Ensemble]
    before: Floats
    after: Floats

    @cached_property
    def columns(self) -> dict[str, Floats]:
        """For each species of the later web, both medians and the chance that a later draw is higher."""
        higher = [
            np.nan if earlier is None else probability_higher(self.before[:, earlier], self.after[:, place])
            for place, earlier in enumerate(self.pairing.earlier)
        ]
        now = np.median(self.after, axis=0)
        return {
            "before": self.pairing.carried_over(np.median(self.before, axis=0)),
            "after": now,
            "probability_higher": np.where(np.isnan(now), np.nan, higher),
        }

    def sentence(self, what: str, written: Callable[[float], str]) -> str:
        was, now, higher = self.columns.values()
        moved = np.nan_to_num(np.abs(now - was))
        if not moved.any():
            return f"{what.capitalize()} is the same as for the baseline."
        place = int(moved.argmax())
        sure = higher[place] if now[place] > was[place] else 1 - higher[place]
        how_sure = f" (so in {percent(sure)} of pairs of draws)" if len(self.after) > 1 else ""
        return (
            f"Against the baseline, "
            f"{what} {'hardly differs, even' if sure < _LITTLE else 'differs most'} for "
            f"{self.pairing.after.names[place]}: {written(was[place])} before, "
            f"{written(now[place])} now{how_sure}."
        )

    def leading(self, account: Account, what: str, written: Callable[[float], str]) -> Account:
        """Return an account with the difference as its verdict."""
        facts = [
            Fact("This web", account.verdict, "This web alone"),
            Fact("What differs", self.pairing.differences(), "What differs"),
            Fact("Stability", stability_on_both_sides(*self.draws)),
        ]
        verdict = briefly([self.sentence(what, written)], [self.pairing.differences()])
        return replace(account, verdict=verdict, facts=[*facts, *account.facts])
