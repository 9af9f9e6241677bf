"""A planned survey in words."""

import math

from motifdash.analyses.reconstruction.words import WEATHER
from motifdash.analyses.survey.finding import Programme
from motifdash.errors import counted, join_names
from motifdash.findings.account import Account, Fact, briefly
from motifdash.findings.number_words import per, percent, rounded, span
from motifdash.models.drifting import NOISE_SPREAD, REACH
from motifdash.motifs.surveyed import CLOSE
from motifdash.numerics import DAYS, SIGNIFICANT
from motifdash.scenario.assumptions import Assumptions

WANTED = 0.8  # the power that survey design usually asks for
_BLIND = 0.2  # a power so near the false alarms that silence and warning alike say little


def _unit(found: Programme) -> str | None:
    return Assumptions.of(found.system).time_unit


def length(found: Programme, visits: int) -> str:
    return span(visits * found.design.every, _unit(found))


def _how_often(found: Programme) -> str:
    unit = _unit(found)
    for name, days in DAYS.items():
        if unit in DAYS and math.isclose(found.design.every * DAYS[unit], days, rel_tol=0.02):
            return f"every {name}"
    return f"every {span(found.design.every, unit)}"


def account(found: Programme) -> Account:
    design = found.design
    names = join_names(found.system.web.named(design.counted), 3)
    schedule = f"{_how_often(found)} for {length(found, design.visits)}"
    doings = [f"Counting {who} {schedule}" for who in (names, f"these {len(design.counted)} species")]
    chance = f"{percent(found.power)} of drifts towards instability"
    if found.power < _BLIND:
        second = "This survey could not tell."
    elif found.power < WANTED:
        second = "So silence would be no all-clear."
    else:
        second = f"False alarms: {percent(found.false_alarms)}."
    low, high = map(percent, found.limits_of(found.power))
    facts = [
        Fact(
            "False alarms",
            f"With no drift, it warns in {percent(found.false_alarms)} of surveys.",
            f"False alarms: {percent(found.false_alarms)}",
        ),
        Fact(
            "Counted",
            f"{join_names(found.system.web.named(design.counted), 12)}, at {design.visits:,} visits.",
        ),
        Fact("A longer survey", _longer(found)),
        Fact("The group", group(found)),
        Fact(
            "Runs",
            f"From {counted(found.runs, 'simulated drift')}, which put the chance at {low} to {high}.",
        ),
    ]
    preview = f"Preview: from {found.runs:,} runs so far." if found.preview else ""
    steady = found.tried - found.runs
    return Account(
        verdict=briefly([f"{doing} would warn of {chance}." for doing in doings], [second]),
        facts=facts,
        caveats=[
            preview,
            f"Noise and drift are assumed: {assumed(found)}",
            WEATHER,
            f"Some drifts never ended stability: {steady:,} of {found.tried:,} are left out."
            if steady
            else "",
            "The runs are of one patch, without dispersal."
            if found.system.scenario.patches.count > 1
            else "",
        ],
        methods=[
            f"We simulated {found.runs:,} surveys of the linearised web, each from another stable draw: "
            f"{assumed(found)} A survey warned if the variance of its detrended log counts rose more than in "
            f"{percent(1 - SIGNIFICANT)} of series with randomised Fourier phases."
        ],
    )


def assumed(found: Programme) -> str:
    design = found.design
    return (
        f"over the survey the web drifts {percent(REACH)} of the way to instability, "
        f"as its sensitivities move "
        "away from self-regulation by random amounts. Each species has noise of its own, "
        "in proportion to its "
        f"turnover times a log-normal factor (σ = {NOISE_SPREAD:g}). "
        f"In log units the median species varies by "
        f"{design.variation:g} at first, and the counting error is {design.error:g}. No visit is missed."
    )


def _longer(found: Programme) -> str:
    enough = next((visits for visits, power in found.by_visits.items() if power >= WANTED), None)
    if enough is not None:
        return (
            f"Of the lengths tried, "
            f"{enough:,} visits ({length(found, enough)}) are the first to reach {percent(WANTED)}."
        )
    most = max(found.by_visits)
    if most == found.design.visits:
        return ""
    return (
        f"Even {most:,} visits ({length(found, most)}) warn of only {percent(found.by_visits[most])} of "
        f"such drifts."
    )


def group(found: Programme) -> str:
    seen = found.group
    names = found.system.web.names
    draws = len(found.surveyed_states)
    of_few = f", as the median of {draws} draws" if draws > 1 else ""
    said = (
        f"The reactivity of {join_names([names[i] for i in seen.members])} alone is "
        f"{rounded(seen.own)}{per(_unit(found))}{of_few}. "
        f"A perfect survey of just those would read {rounded(seen.reading)}."
    )
    if not seen.additions:
        return said
    last = seen.additions[-1]
    still = ", though their effects on each other would still be misread" if last.error > 2 * CLOSE else ""
    added = join_names([names[one.place] for one in seen.additions])
    return f"{said} Counting {added} as well, it would read {rounded(last.reading)}{still}."
