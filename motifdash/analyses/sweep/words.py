"""A sweep in words."""

import numpy as np

from motifdash.analyses.press import plan_words
from motifdash.analyses.press import words as press_words
from motifdash.analyses.sweep.finding import Point, Sweep
from motifdash.errors import join_names
from motifdash.findings import draw_words
from motifdash.findings.account import Account, Fact, briefly
from motifdash.findings.number_words import decimals, of_draws, per, rounded
from motifdash.presses.course import Fate
from motifdash.scenario.ecosim import has_vulnerabilities
from motifdash.scenario.plans import ALL, FISHING

_WARNS = 0.5  # an eigenvalue that has gone this part of its way to zero could be noticed in a long survey
_MUCH = 1.25  # times: a difference from Ecosim that would change advice
_USUALLY = 0.5  # of the draws in which any group falls
_HELD = "Holding a species fixed can upset a web by itself, so try an extra mortality instead."


def amount(found: Sweep, value: float, *, exact: bool = True, named: bool = True) -> str:
    """An amount, to follow “at” or “up to”. One that was worked out is rounded to the safe side."""
    change = found.change
    who = plan_words.who(change, 2)
    if not exact and value:
        step = 10.0 ** (np.floor(np.log10(abs(value))) - 1)
        value = float(np.trunc(round(value / step, 6)) * step)
    size = f"{100 * abs(value):.6g}%"
    if change.kind in FISHING:
        whose = (
            ""
            if ALL in change.targets or not named
            else f" {'by' if change.kind == 'effort' else 'on'} {who}"
        )
        return f"no fishing{whose}" if value == -1 else f"{1 + value:.6g} times today's effort{whose}"
    words = {
        "production": (f"{size} {'more' if value > 0 else 'less'} production", f" by {who}"),
        "mortality": (
            f"{'a cut in' if value < 0 else 'an extra'} mortality of {size} of turnover",
            f" on {who}",
        ),
        "lower": (f"a fall of {size}", f" in {who}"),
    }[change.kind]
    return "".join(words) if named else words[0]


def account(found: Sweep) -> Account:
    landed = _landed(found)
    warns, eigenvalue = warning(found)
    draws = draw_words.count(found.ensemble)
    if found.draws < len(found.ensemble):
        draws = "one state" if found.draws == 1 else f"{found.draws:,} of {draws}"
    facts = [
        Fact("Who falls first", _falling(found)),
        Fact("Landings", landed),
        Fact("Early warning", eigenvalue, "The eigenvalue gives no warning" if warns is False else ""),
        Fact("Ecosim", _ecosim(found)[1]),
        Fact("Draws", f"From {draws}. The eigenvalues are medians of the first of them that settle."),
    ]
    return Account(
        verdict=_verdict(found),
        facts=facts,
        caveats=_caveats(found),
        warnings=press_words.placeholders(found.system, [found.change]),
        methods=[
            f"We found the long-run state at {len(found.points)} amounts of a lasting change, from "
            f"{amount(found, found.points[0].amount)} to "
            f"{amount(found, found.points[-1].amount, named=False)}, "
            f"in {draws}, and counted the draws in which every living group stayed at or above "
            f"{_floor(found)} of its biomass. A draw that cycled was judged by its low point, and one that "
            "could not be followed counted as a failure."
        ],
    )


def _floor(found: Sweep) -> str:
    return f"{100 * found.floor:g}%"


def _verdict(found: Sweep) -> str:
    who = "all other groups" if found.change.kind == "lower" else "all groups"
    stay = f"{who} stay above {_floor(found)}" + (" in nine draws of ten" if found.draws > 1 else "")
    lead = "Down to" if found.change.kind in FISHING and found.direction < 0 else "Up to"
    if found.bracket(-found.direction):  # “up to” would clear the other side of today as well
        lead = f"From today {lead.lower()}"
    bracket = found.bracket(found.direction)
    if bracket is None or found.safe_up_to is None:
        last = found.outwards(found.direction)[-1].amount
        first = [f"{lead} {amount(found, last, named=x)}, {stay}." for x in (True, False)]
        return briefly(first, ["That is as far as this sweep goes."])
    if bracket[0] is found.today and len(found.between) > 1 and not any(x.is_safe for x in found.between):
        least = amount(found, bracket[1].amount, exact=False)
        second = _HELD if found.change.kind == "lower" else _first(bracket[1])
        return briefly([f"No safe amount was found: even {least} is too much."], [second])
    limit = [amount(found, found.safe_up_to, exact=False, named=x) for x in (True, False)]
    return briefly([f"{lead} {words}, {stay}." for words in limit], [_first(bracket[1])])


def _first(point: Point) -> str:
    if not point.first_to_fall:
        return "Beyond that, the web could not be followed."
    name, share = point.first_to_fall[0]
    if np.isclose(share, 1 - point.all_above):
        return f"Beyond that, the first to fall is {name}."
    if share > _USUALLY * (1 - point.all_above):
        return f"Beyond that, the first to fall is usually {name}."
    return f"Beyond that, who falls first varies: most often {name}."


def _falling(found: Sweep) -> str:
    last = found.outwards(found.direction)[-1]
    if not last.first_to_fall:
        return ""
    lowest = join_names([f"{name} (in {of_draws(share)})" for name, share in last.first_to_fall[:3]])
    at = amount(found, last.amount, named=False)
    if found.draws == 1:
        return f"At {at}, the lowest group is {last.first_to_fall[0][0]}."
    return f"At {at}, all stay above the floor in {of_draws(last.all_above)}. The lowest is {lowest}."


def _landed(found: Sweep) -> str:
    """The greatest landings are no target, so they never come without the risk."""
    best = found.most_landed
    if best is None:
        return ""
    unit = per(found.system.time_unit)
    is_last = best is found.points[-1] and found.change.kind in FISHING
    where = (
        f"{'are still rising' if is_last else 'are greatest'} at {amount(found, best.amount, named=False)}"
    )
    risk = f"There all groups stay above the floor in {of_draws(best.all_above)}."
    if found.draws == 1:
        risk = (
            "There all groups stay above the floor." if best.is_safe else "There a group is below the floor."
        )
    return (
        f"Total landings {where}: {rounded(best.landings.median[-1], 3)}{unit}, against "
        f"{rounded(found.today.landings.median[-1], 3)} today. {risk}"
    )


def warning(found: Sweep) -> tuple[bool | None, str]:
    """Whether the leading eigenvalue nears zero before a group falls, if one does, and that in words."""
    today = found.today
    bracket = found.bracket(found.direction)
    there = bracket[1] if bracket else found.outwards(found.direction)[-1]
    if today.slowest is None or there.slowest is None:
        return None, ""
    whose = (
        today.slowest if today.slowest == there.slowest else f"{today.slowest}, and then to {there.slowest}"
    )
    where = "where the first group falls" if bracket else "at the end of the sweep"
    said = (
        f"The leading eigenvalue is {decimals(today.leading_eigenvalue)}{per(found.system.time_unit)} "
        f"today, and {decimals(there.leading_eigenvalue)} {where}. It belongs to {whose}."
    )
    if bracket is None:
        return None, said
    if there.leading_eigenvalue > _WARNS * today.leading_eigenvalue:
        return True, f"{said} So recovery slows before the fall, which is a warning."
    return False, f"{said} So it gives no clear warning of the fall."


def ecosim_name(found: Sweep) -> str:
    return "Ecosim, the file's scenario" if has_vulnerabilities(found.system.scenario) else "Ecosim defaults"


def _ecosim(found: Sweep) -> tuple[bool, str]:
    """Whether our ranges are much more hopeful than Ecosim's one state, and its answer in words."""
    theirs = found.in_ecosim
    if theirs is None:
        return False, ""
    said = []
    hopeful = False
    if bracket := theirs.bracket(theirs.direction):
        at = amount(found, bracket[1].amount, named=False)
        said.append(f"a group is below the floor at {at}")
        hopeful = found.safe_up_to is None or abs(bracket[1].amount) < abs(found.safe_up_to)
    else:
        said.append("no group falls below the floor")
    today = found.today.swept_landings.median
    if found.change.kind in FISHING and today:
        ours, own = (x.points[-1].swept_landings.median / today for x in (found, theirs))
        at = amount(found, found.points[-1].amount, named=False)
        said.append(f"{at} lands {rounded(own)} times as much as today, against {rounded(ours)} here")
        hopeful = hopeful or ours > _MUCH * own
    values = (
        "the file's vulnerabilities" if has_vulnerabilities(found.system.scenario) else "Ecosim's defaults"
    )
    return hopeful, f"At {values}, {', and '.join(said)}."


def _caveats(found: Sweep) -> list[str]:
    said = [f"Preview: from {found.draws:,} draws so far."] if found.preview else []
    if other := found.bracket(-found.direction):
        name = join_names([name for name, _ in other[1].first_to_fall[:1]]) or "the web"
        at = amount(found, other[1].amount, named=False)
        said.append(f"The other way has a risk too: with {at}, {name} can fall below the floor.")
    for fate, words in (
        (Fate.CYCLES, "Some draws cycle: up to {} at one amount. They are judged by their low points."),
        (Fate.RUNS_AWAY, "Some draws run away: up to {} at one amount."),
        (Fate.UNKNOWN, "Some draws could not be followed: up to {} at one amount. They count as failures."),
    ):
        if share := max(point.share(fate) for point in found.points):
            said.append(words.format(f"{rounded(100 * share)}%"))
    hopeful, theirs = _ecosim(found)
    if hopeful:
        said.append(f"Ecosim is less hopeful. {theirs}")
    if found.system.space.rates.maturing.any():
        said.append(press_words.STAGED)
    return [*said, press_words.MODEL]
