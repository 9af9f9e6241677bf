"""Where a web's shocks grow, as plain values."""

from typing import Any

from motifdash.analyses.ensemble.finding import WebFinding
from motifdash.findings.spread import Spread
from motifdash.motifs.blame import Involvement


def where_shocks_grow(finding: WebFinding) -> dict[str, Any]:
    assert finding.looks is not None, "the API waits for its results"
    first = finding.looks.first
    other = finding.looks.other_norm

    def named(group: Involvement) -> dict[str, Any]:
        return {
            "motif": group.key,
            "species": [finding.names[i] for i in group.group],
            "own_reactivity": Spread.of(group.own).plain(),
            "own_share": Spread.of(group.own_shares).plain() if len(group.own_shares) else None,
        }

    def blamed(group: Involvement | None) -> dict[str, Any] | None:
        return (
            {**named(group), "share": group.share, "named": group.can_be_named}
            if group and group.group
            else None
        )

    peak = finding.peak
    return {
        "reactive": finding.reactive,
        "blamed": blamed(finding.culprit),
        "hot_spots": [
            {**named(spot), "reactivity": spot.reactivity, "frequency": spot.frequency}
            for spot in finding.hot_spots
        ],
        "carriers": dict(zip(finding.names, first.carriers.tolist(), strict=True)) if first.reactive else {},
        "holding_size": Spread.of(first.holding.astype(float)).plain() if first.reactive else None,
        "other_norm": other and {"reactive": other.reactive, "blamed": blamed(other.blamed)},
        "peak": peak and {"size": peak.size.plain(), "time": peak.time.plain(), "draws": peak.draws},
        "rests_on": [
            {
                "species": doubt.species,
                "why": doubt.why,
                "reactivity": {
                    "as_given": doubt.as_given,
                    "tenth": doubt.tenth,
                    "ten_times": doubt.ten_times,
                },
            }
            for doubt in finding.doubts
        ],
    }
