"""The glossary, and technical words that explain themselves where they stand."""

import re
from typing import Any

from dash import html

from motifdash.ui import controls as c

TERMS = {
    "Shock": ("A small, sudden change in the biomasses of one or more species."),
    "Jacobian": (
        "The table of how a small rise in each species changes the growth of each other, at the steady state."
    ),
    "Eigenvalue and spectrum": (
        "The growth rate (real part) and frequency (imaginary part) of one way in which a small shock can "
        "unfold. Its eigenvector says which species take part. All eigenvalues together are the spectrum."
    ),
    "Stable, marginal, unstable": (
        "Every shock fades, one lingers, or one keeps growing. The highest growth rate of any eigenvalue, "
        "the leading one, is then negative, zero or positive."
    ),
    "Return time": ("How long the slowest deviation takes to shrink to 37% of its size."),
    "Reactivity": (
        "The fastest rate at which any small shock can grow at first. A stable web with positive reactivity "
        "amplifies some shocks before they fade."
    ),
    "Motif": (
        "A few species linked in a set pattern, with no other link among them. The leading one is the most "
        "reactive of its kind."
    ),
    "Share": (
        "A motif's reactivity as a part of the whole web's. It is at most 100%, can be negative, and is "
        "undefined if the web is not reactive."
    ),
    "Participation": (
        "The part of all draws in which a species belongs to the most reactive motif of the chosen kind."
    ),
    "Amplifies": (
        "A species amplifies shocks if it is in the leading motif, that motif alone makes a shock grow, and "
        "the species usually makes up 2% or more of that shock."
    ),
    "Hot spot": "A small group that is blamed for growing shocks once the faster groups are set aside.",
    "Carrier": "A species with a large part in the fastest-growing shock, in a motif or not.",
    "Peak": (
        "How many times larger the worst shock gets before it fades. That shock may hit other species than "
        "the one that grows fastest at first."
    ),
    "Ensemble and example state": (
        "The ensemble is many draws from the parameter ranges. The example state is one draw. A value that "
        "lies a third of the way along its range stays there when you move the slider."
    ),
    "Sensitivity (φ, γ, ψ, μ)": (
        "The percentage by which a process changes when a biomass rises by 1%: producers' growth with their "
        "own biomass (φ), feeding with prey (γ) and with the predator (ψ), and other deaths with own "
        "biomass (μ). 1 is proportional."
    ),
    "Turnover, predation share, switching (α, σ, λ)": (
        "How fast a species' biomass is replaced, the part of its losses that is due to predators, and how "
        "strongly it favours prey that are common."
    ),
    "Trophic level": ("1 for a producer; for a consumer, one more than the mean of its prey."),
    "Connectance": ("The number of links divided by the number of species squared."),
    "Rejection, chain, unconditioned": (
        "Three samplers: draw until stable; walk from stable state to stable state, for webs where stable "
        "draws are too rare; or keep every draw, as a quick preview."
    ),
    "Effective draws and R̂": (
        "How many independent draws a chain's correlated ones are worth, and how well separate chains agree "
        "(1 is best)."
    ),
    "Transect": (
        "A straight path through parameter values, usually towards a loss of stability. It is no line in "
        "the field."
    ),
    "Patch": ("One of several places that each hold a copy of the web, and between which species disperse."),
    "Fold-type, Hopf, Turing, wave": (
        "The ways to lose stability: the web runs away, oscillates, turns patchy, or oscillates out of step "
        "between patches."
    ),
    "Closed form": (
        "Barter et al.'s formula for the Jacobian, from the covariances of a series. It needs the noise "
        "level, and many pairs that are known not to affect each other. Most webs on one patch have too "
        "few."
    ),
    "Likelihood": (
        "The Jacobian that best predicts each sample from the one before. It needs no known noise level."
    ),
    "Regression": (
        "The slow eigenvalues, from regressing each sample on the one before. It serves large webs and "
        "those whose turnovers differ greatly, and runs on samples of the linearised web."
    ),
    "Measured and generic rates": (
        "Measured rates come from your biomasses, flows or body masses. Generic ones are the same for every "
        "web: turnover falls with trophic level, and all prey are eaten alike."
    ),
    "Pool": ("A non-living compartment, such as detritus. It is eaten, and receives what dies."),
    "Pinned": ("Fixed by you for one species, so that it is neither drawn nor taken from the measurements."),
    "Press": ("A lasting change, such as fishing, after which the web settles at a new steady state."),
    "Sweep and floor": (
        "A sweep is a press at many amounts. One is safe if, in nine draws of ten, every living group keeps "
        "the floor, a share of today's biomass."
    ),
    "Influence and exposure": (
        "How far the other species move if this one is held 1% lower, and how far it moves if each of the "
        "others is. Both are in percent."
    ),
    "Recovery time": ("How long until a knock to one species has shrunk to a tenth, for good."),
    "Driver": ("Something that acts on the species from outside, such as temperature."),
    "Forecast skill": (
        "The share of a simpler forecast's squared error that the fit avoids, on visits that it has not "
        "seen. Below zero, the simpler forecast is better."
    ),
    "Baseline": "A frozen scenario that the open one is compared with.",
    "Surrogate": (
        "A simulated series like yours in which nothing changes, used to judge whether a trend could be "
        "chance."
    ),
}


def dialog() -> Any:
    entries = [part for term, meaning in TERMS.items() for part in (html.Dt(term), html.Dd(meaning))]
    return c.dialog("glossary", "Glossary", html.Dl(entries, className="glossary", tabIndex=0))


# By regular expression, what pointing at a word says.
_GLOSSES = {
    "reactiv(?:e|ity)": (
        "Reactive: some small shocks grow for a while, even if all fade in the end. Reactivity is the "
        "fastest rate of that early growth."
    ),
    "motifs?": TERMS["Motif"],
    "draws?": (
        "A draw is one random choice of the sensitivities that nobody has measured, within their ranges."
    ),
    "rejection": (
        "Rejection: parameters are drawn at random, and draws that are not stable are thrown away."
    ),
    "by chain": (
        "Chain: a walk from stable state to stable state, for webs where stable draws are too rare to find "
        "by chance."
    ),
    "unconditioned": ("Unconditioned: every draw is kept, stable or not. It is quick, and a preview."),
    "effective": ("How many independent draws the chain's correlated ones are worth."),
    "R̂": ("How well separate chains agree. 1 is best, and up to 1.05 is good."),
    "stable": "Stable: every small shock fades in the end.",
    "Hopf": "Hopf: stability is lost to oscillations that grow.",
    "Turing": ("Turing: stability is lost to a fixed pattern that differs between patches."),
    "fold-type": ("Fold-type: stability is lost without oscillation; one combination of species runs away."),
    "eigenvalues?": TERMS["Eigenvalue and spectrum"],
    "generic": TERMS["Measured and generic rates"],
    "closed form": TERMS["Closed form"],
    "regression": TERMS["Regression"],
}
_ANY_TERM = "|".join(f"({word})" for word in _GLOSSES)
_GLOSSED = re.compile(rf"(?i)(?<!\w)(?:{_ANY_TERM})(?!\w)")


def glossed(text: str) -> list[Any]:
    """Mark the first use of each technical word, so that pointing at it explains it."""
    parts: list[Any] = []
    meanings = list(_GLOSSES.values())
    seen = set()
    at = 0
    for found in _GLOSSED.finditer(text):
        if found.lastindex and found.lastindex not in seen:
            seen.add(found.lastindex)
            meaning = meanings[found.lastindex - 1]
            parts += [
                text[at : found.start()],
                html.Abbr(found[0], title=meaning, **c.acting("help", text=meaning)),
            ]
            at = found.end()
    return [*parts, text[at:]]
