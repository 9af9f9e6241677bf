"""Before and after: two webs' ensembles, with species matched by name."""

from dataclasses import dataclass

import numpy as np

from motifdash.errors import counted, join_names
from motifdash.findings.number_words import decimals, percent, some_of
from motifdash.formats.tables.cells import loose
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats, cached_property
from motifdash.scenario.among import among_words
from motifdash.scenario.assumptions import Assumptions
from motifdash.scenario.measured import has_equal_turnover
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of

# How far the probability of being higher must lie from one half, for each wording of a change.
_SURELY = 0.4
_PROBABLY = 0.2
_NOTICEABLY = 0.05
# With no change that probability has a standard error of √(1/12) √(1/m + 1/n) (Mann & Whitney 1947).
_TWO_ERRORS = 0.6
_MOST_LINKS_NAMED = 2  # more would bury the species
_MOST_NOISE = 0.3  # a handful of draws must not hide a change that four pairs in five show


def probability_higher(before: Floats, after: Floats) -> float:
    """Return the chance that a draw of ``after`` exceeds one of ``before``. Ties count half."""
    ordered = np.sort(before)
    slack = 1e-9 * np.abs(after)  # what differs only by rounding is a tie
    below = np.searchsorted(ordered, after - slack)
    not_above = np.searchsorted(ordered, after + slack, "right")
    return float((below + not_above).mean() / 2 / len(before))


@dataclass(frozen=True, eq=False)
class Pairing:
    """What two scenarios have in common, and what cannot be compared."""

    before: Scenario
    after: Scenario

    @cached_property
    def earlier(self) -> list[int | None]:
        """For each species after, its place before: by its name, or else despite case and spacing."""
        exact = {name: i for i, name in enumerate(self.before.names)}
        names = set(self.after.names)
        alike = {loose(name): i for name, i in exact.items() if name not in names}
        return [exact[name] if name in exact else alike.pop(loose(name), None) for name in self.after.names]

    @property
    def added(self) -> list[str]:
        return [name for name, place in zip(self.after.names, self.earlier, strict=True) if place is None]

    @property
    def removed(self) -> list[str]:
        kept = set(self.earlier)
        return [name for i, name in enumerate(self.before.names) if i not in kept]

    @cached_property
    def link_changes(self) -> tuple[set[tuple[str, str]], set[tuple[str, str]]]:
        """The links that were added, and those that were removed, as names of predator and prey."""
        renamed = dict(zip(self.earlier, self.after.names, strict=True))
        old = {one.id: renamed.get(i, one.name) for i, one in enumerate(self.before.species)}
        new = {one.id: one.name for one in self.after.species}
        was = {(old[predator], old[prey]) for predator, prey, _ in self.before.links}
        now = {(new[predator], new[prey]) for predator, prey, _ in self.after.links}
        return now - was, was - now

    @cached_property
    def unit_clash(self) -> str | None:
        """Why rates cannot be compared, if they cannot."""
        before = _clock(self.before)
        after = _clock(self.after)
        masses = [x.budget.mass_unit for x in (self.before, self.after)]
        if before == after == "set by body mass" and all(masses) and masses[0] != masses[1]:
            before += f" in {masses[0]}"
            after += f" in {masses[1]}"
        if before == after and self.before.norm != self.after.norm:
            return "Reactivity cannot be compared, because only one web has its shocks weighted by biomass."
        if before == after and self._looks_elsewhere:
            return "Reactivity cannot be compared, because it is looked for among other species in each web."
        if before == after:
            return None
        return (
            "Reactivity and eigenvalues cannot be compared, because the units of time differ: "
            f"{before} before, {after} after."
        )

    @property
    def _looks_elsewhere(self) -> bool:
        """Whether a species of both webs is set aside in only one."""
        before, after = (set(Assumptions.of(system_of(x)).set_aside) for x in (self.before, self.after))
        same_rule = among_words(self.before) == among_words(self.after)
        return not same_rule and bool((before ^ after) & set(self.before.names) & set(self.after.names))

    @property
    def notes(self) -> list[str]:
        notes = [self.unit_clash] if self.unit_clash else []
        if len(self.added) == len(self.after.species):
            notes.append("The webs have no species name in common, so no species can be compared.")
        if _clock(self.before) == _clock(self.after) == "per time unit of the file":
            notes.append("Neither file names its unit of time; they are taken to be the same.")
        return notes

    def carried_over(self, before: Floats) -> Floats:
        """Return each present species' value in the earlier web, or NaN if it was absent."""
        return np.array([np.nan if i is None else before[i] for i in self.earlier])

    def differences(self) -> str:
        links = zip(("added", "removed"), self.link_changes, strict=True)
        species = (("added", self.added), ("removed", self.removed))
        parts = [f"{join_names(names, 3)} {what}" for what, names in species if names]
        parts += [f"{_links(changed)} {what}" for what, changed in links if changed]
        return f"Since the baseline: {'; '.join(parts)}." if parts else "The species and links are the same."

    def sentence(self, before: Ensemble, after: Ensemble) -> str:
        """Say whether reactivity rose, and how surely."""
        if self.unit_clash:
            return self.unit_clash
        if (before.sampler == "unconditioned") != (after.sampler == "unconditioned"):
            return "Stable draws of both webs are needed to compare them, and one has none so far."
        chance = probability_higher(before.leading.reactivity, after.leading.reactivity)
        old = decimals(float(np.median(before.leading.reactivity)))
        new = decimals(float(np.median(after.leading.reactivity)))
        noise = _TWO_ERRORS * np.sqrt(1 / max(before.effective_draws, 1) + 1 / max(after.effective_draws, 1))
        lead = abs(chance - 0.5)
        if lead <= np.clip(noise, _NOTICEABLY, _MOST_NOISE):
            return f"Reactivity is much as it was ({old} before, {new} now)."
        rose = chance > 0.5
        if lead >= _SURELY:
            change = "rose" if rose else "fell"
        elif lead >= _PROBABLY:
            change = "probably rose" if rose else "probably fell"
        else:
            change = "may have risen" if rose else "may have fallen"
        return (
            f"Reactivity {change}, from {old} to {new}: "
            f"it is {'higher' if rose else 'lower'} in {percent(0.5 + lead)} of pairs of draws."
        )


def _links(links: set[tuple[str, str]]) -> str:
    if len(links) > _MOST_LINKS_NAMED:
        return counted(len(links), "link")
    named = join_names([f"{predator} eats {prey}" for predator, prey in sorted(links)])
    return f"{counted(len(links), 'link')} ({named})"


def stability_on_both_sides(before: Ensemble, after: Ensemble) -> str:
    return f"Stable in {_stable_share(before)} draws before, and in {_stable_share(after)} draws now."


def _stable_share(found: Ensemble) -> str:
    stable, tried = found.stable_of_tried
    if not tried:
        return "an unknown share of"
    if stable in (0, tried):
        return f"{'all' if stable else 'none of'} {tried:,}"
    return f"{some_of(stable / tried)} of" if stable >= tried / 100 else "under 1% of"


def _clock(scenario: Scenario) -> str:
    system = system_of(scenario)
    if system.budget is None:
        return "generic"
    if has_equal_turnover(scenario):
        return "set by equal turnover"
    return "set by body mass" if system.budget.is_relative else f"per {system.time_unit}"
