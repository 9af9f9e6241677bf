"""Hot spots, carriers and the other norm, in words."""

from collections.abc import Sequence

import numpy as np

from motifdash.analyses.ensemble.finding import WebFinding
from motifdash.errors import join_names
from motifdash.findings.doubts import POOL_DOUBT
from motifdash.findings.number_words import only, per, percent, rounded
from motifdash.motifs.blame import Involvement
from motifdash.motifs.hot_spots import Look

VARYING = "in a small group, but which one depends on what was not measured"
_WORTH_NAMING = 0.1  # of a shock
_MOST_NAMED = 3


def who(names: Sequence[str], group: Involvement) -> str:
    return join_names([names[i] for i in group.group])


def where(names: Sequence[str], blamed: Involvement) -> str:
    """Return what follows “shocks start to grow”."""
    return f"in {who(names, blamed)}" if blamed.can_be_named else VARYING


def main_carriers(found: Look) -> list[int]:
    """The first, and the next few if they carry much."""
    first, *others = np.argsort(-found.carriers, kind="stable")[:_MOST_NAMED].tolist()
    return [first, *(i for i in others if found.carriers[i] >= _WORTH_NAMING)]


def holding(found: Look) -> str:
    size = round(float(np.median(found.holding)))
    about = "about " if np.ptp(found.holding) else ""
    if size == 1:
        return "one species" if len(main_carriers(found)) == 1 else "one species at a time"
    return f"{about}{size} species together"


def carried(names: Sequence[str], found: Look) -> str:
    """Return what follows “shocks grow”."""
    led = join_names([f"{names[i]} ({percent(found.carriers[i])})" for i in main_carriers(found)])
    return f"in {holding(found)}, carried most by {led}"


def behind(finding: WebFinding) -> list[str]:
    """The hot spots after the first, and what is left when they are set aside too."""
    if not finding.looks or not finding.looks.behind:
        return []
    unit = per(finding.assumptions.time_unit)
    later = finding.hot_spots[1:]
    said = []
    if later:
        spots = "; then ".join(
            f"{who(finding.names, spot)} ({rounded(spot.reactivity)}{unit}{_in_doubt(finding, spot)})"
            for spot in later
        )
        said.append(f"Behind that group, with their own reactivities, come {spots}.")
    rest = finding.looks.behind[-1]
    if rest.blamed is None and len(later) == len(finding.looks.behind) - 1:
        said.append(f"Among the other species, {_answer(finding, rest)}.")
    return said


def _in_doubt(finding: WebFinding, spot: Involvement) -> str:
    doubted = [i for i in spot.group if finding.doubtful.get(i, POOL_DOUBT) != POOL_DOUBT]
    return f"; this rests on {finding.names[doubted[0]]}: {finding.doubtful[doubted[0]]}" if doubted else ""


def other_norm(finding: WebFinding) -> str:
    if finding.looks is None or finding.looks.other_norm is None:
        return ""
    by_biomass = finding.assumptions.norm == "relative"
    lead = "Weighted by biomass" if by_biomass else "With every species counting alike"
    return f"{lead}, {_answer(finding, finding.looks.other_norm)}."


def _answer(finding: WebFinding, found: Look) -> str:
    if not found.reactive:
        return "no shock grows at first"
    if np.median(found.reactivity) <= 0:
        return f"a shock can grow in {only(found.reactive)} of draws"
    rate = f" (reactivity {rounded(float(np.median(found.reactivity)))}{per(finding.assumptions.time_unit)})"
    if found.blamed:
        said = f"shocks start to grow {where(finding.names, found.blamed)}"
    else:
        said = f"no one group is to blame: shocks grow {carried(finding.names, found)}"
    return said + rate


def basis(finding: WebFinding) -> str:
    if finding.looks is None or finding.state:
        return ""
    return f"Carriers, later hot spots and any other norm are from {len(finding.looks.first.reactivity):,}."
