"""The glossary behind the panels' help."""

from typing import Any

from dash import html

from motifdash.ui import controls as c

TERMS = {
    "Jacobian": "The table of how a small rise in each species changes the growth of each other, "
    "at the steady state.",
    "Eigenvalue": "The growth rate (real part) and frequency (imaginary part) of one way in which a small "
    "shock can unfold. Its eigenvector says which species take part.",
    "Stable, marginal, unstable": "The leading eigenvalue, the one furthest right, is below zero, "
    "at zero within round-off, "
    "or above it.",
    "Return time": "How long the slowest deviation takes to shrink to 37% of its size.",
    "Reactivity": "The fastest rate at which any small shock can grow at first. "
    "A stable web with positive reactivity amplifies some shocks before they fade.",
    "Motif": "A few species linked in a set pattern, with no other link among them.",
    "Share": "A motif's reactivity as a part of the whole web's. "
    "It is at most 100%, can be negative, and is undefined if the web is not reactive.",
    "Participation": "The part of all draws in which a species belongs to the "
    "most reactive motif of the chosen kind.",
    "Ensemble and current state": "The ensemble is many draws from the parameter ranges. "
    "The current state is one draw, which keeps its place within each range as you drag it.",
    "Sensitivity (φ, γ, ψ, μ)": "The percentage by which a process changes when a biomass rises by 1%: "
    "producers' growth with "
    "their own biomass (φ), feeding with prey (γ) and with the predator (ψ), "
    "and other deaths with own biomass (μ). 1 is proportional.",
    "Turnover, predation share, switching (α, σ, λ)": "How fast a species' biomass is replaced, "
    "the part of its losses that is due to predators, "
    "and how strongly it favours prey that are common.",
    "Trophic level": "1 for a producer; for a consumer, one more than the mean of its prey.",
    "Connectance": "The number of links divided by the number of species squared.",
    "Rejection, chain, unconditioned": "Three samplers: draw until stable; "
    "walk from stable state to stable state, "
    "for webs where stable draws are too rare; or keep every draw, as a quick preview.",
    "Effective draws and R̂": "How many independent draws a chain's correlated ones are worth, "
    "and how well separate chains agree (1 is best).",
    "Transect": "A straight path through parameter values, usually towards a loss of stability.",
    "Fold-type, Hopf, Turing, wave": "The ways to lose stability: "
    "without or with oscillation in all patches alike, "
    "and without or with oscillation in a patchy pattern.",
    "Closed form": "Barter et al.'s Jacobian from the covariance of a series, "
    "known noise and known absent effects. "
    "Most single webs have too few absent effects for it.",
    "Likelihood": "The Jacobian that best predicts each sample from the one before. "
    "It needs no known noise level.",
    "Participation ratio": "Roughly the number of species that an eigenvector lives on.",
    "Surrogate": "A simulated series like yours in which nothing changes, "
    "used to judge whether a trend could be chance.",
}


def dialog() -> Any:
    entries = [part for term, meaning in TERMS.items() for part in (html.Dt(term), html.Dd(meaning))]
    return c.dialog("glossary", "Glossary", html.Dl(entries, className="glossary", tabIndex=0))
