"""The built-in scenarios, by the name that follows ``example:``."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from functools import cache, partial
from importlib.resources import files
from typing import Any

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.models.rosenzweig import Rosenzweig
from motifdash.motifs.catalogue import MOTIFS
from motifdash.scenario import edits
from motifdash.scenario.measured import with_rates
from motifdash.scenario.schema import Patches, Scenario
from motifdash.scenario.storage import from_json
from motifdash.webs.patches import FIFTEEN_PATCHES, SIX_PATCHES, PatchNetwork


@dataclass(frozen=True)
class Example:
    title: str
    group: str
    make: Callable[[], Scenario]


def patches_of(network: PatchNetwork, dispersal: float = 0.1) -> Patches:
    limits.check(network.count, limits.PATCHES, "patches", "Use fewer patches.")
    limits.check(
        len(network.links), limits.LINKS, "routes between patches", "Use fewer patches, or a shorter reach."
    )
    return Patches.parse(
        {"count": network.count, "links": network.links, "names": network.names, "dispersal": dispersal}
    )


def _web(diets: str, names: list[str] | None = None, **settings: Any) -> Scenario:
    """Read ``"predator: prey, prey; predator: prey"``."""
    menus = [menu.split(":") for menu in diets.split(";")]
    pairs = [(predator.strip(), prey.strip()) for predator, foods in menus for prey in foods.split(",")]
    names = names or list(dict.fromkeys(name for pair in pairs for name in reversed(pair)))
    return edits.build(names, [(names.index(a), names.index(b), 1.0) for a, b in pairs], **settings)


def _pinned(scenario: Scenario, pins: Mapping[str, tuple[float, ...]]) -> Scenario:
    species = [one.changed(pins={k: v[i] for k, v in pins.items()}) for i, one in enumerate(scenario.species)]
    return scenario.changed(species=species)


def _fixed(**values: float) -> dict[str, tuple[float, float]]:
    return {name: (value, value) for name, value in values.items()}


def _paper() -> Scenario:
    diets = "2:5,7; 3:9,11; 4:2,14; 5:1,6,9,11; 7:6,9; 8:2,3,7,12; 10:1,5,15; 13:1,15; 14:10,13"
    web = _web(
        diets, [str(i) for i in range(1, 16)], note="The example web of Habermann et al. (their Fig. 4)."
    )
    # φ = 0.5, γ = 0.9, ψ = 0.8 and μ = 1.5 for every species.
    return web.changed(species=[one.changed(quantiles=(0.5, 0.4, 0.3, 0.5)) for one in web.species])


def _bering() -> Scenario:
    return from_json((files(__package__) / "bering.json").read_text("utf-8"))


def _motif(key: str) -> Scenario:
    motif = MOTIFS["AC" if key == "MU" else key]
    links = [(a, b, 1.0) for a, b in motif.pairs]
    return edits.draw_state(
        edits.build("ABCDE"[: motif.size], links, motif=key, note="One motif on its own.")
    )


def _illustration(diets: str) -> Scenario:
    return edits.draw_state(_web(diets, note="A simplified textbook illustration, not field data."))


def _measured_bay() -> Scenario:
    """An invented coastal bay in Ecopath's terms: biomass in t/km², P/B and Q/B per year, and diet shares."""
    groups: dict[str, tuple[float, float, float, dict[str, float]]] = {
        "Phytoplankton": (25, 120, 0, {}),
        "Seagrass": (180, 3, 0, {}),
        "Detritus": (900, 0, 0, {}),
        "Copepods": (14, 35, 130, {"Phytoplankton": 0.85, "Detritus": 0.15}),
        "Mussels": (60, 1.5, 9, {"Phytoplankton": 0.6, "Detritus": 0.4}),
        "Worms": (35, 4, 22, {"Detritus": 0.9, "Seagrass": 0.1}),
        "Shrimp": (9, 3.5, 15, {"Worms": 0.3, "Copepods": 0.25, "Detritus": 0.35, "Seagrass": 0.1}),
        "Crab": (5, 1.6, 7, {"Mussels": 0.55, "Worms": 0.35, "Shrimp": 0.1}),
        "Herring": (16, 1.1, 9, {"Copepods": 0.93, "Shrimp": 0.07}),
        "Flounder": (4, 0.8, 5, {"Worms": 0.55, "Mussels": 0.25, "Shrimp": 0.2}),
        "Cod": (3.5, 0.7, 3.4, {"Herring": 0.5, "Shrimp": 0.25, "Crab": 0.18, "Flounder": 0.07}),
        "Eider": (0.08, 0.2, 70, {"Mussels": 0.85, "Crab": 0.15}),
        "Seal": (0.15, 0.1, 22, {"Herring": 0.55, "Cod": 0.3, "Flounder": 0.15}),
    }
    names = list(groups)
    links = [(i, names.index(prey), x) for i, name in enumerate(names) for prey, x in groups[name][3].items()]
    web = edits.build(names, links, note="An invented budget, as an illustration. It is not field data.")
    facts = [{k: v for k, v in zip(("biomass", "pb", "qb"), x, strict=False) if v} for x in groups.values()]
    species = [x.changed(measured=its, living="pb" in its) for x, its in zip(web.species, facts, strict=True)]
    web = web.changed(species=species, budget={"weights": "diets", "time_unit": "year"})
    return edits.draw_state(with_rates(edits.tidy(web), "measured"))


def _predator_prey(phi: float, gamma: float, figure: str) -> Scenario:
    path = {"phi": (phi, round(phi + 0.05, 2)), "gamma": (gamma, round(gamma - 0.05, 2))}
    web = _web(
        "Predator: Prey",
        note=f"Predator and prey on six patches (Barter et al., Fig. {figure}).",
        motif="PP",
        ranges=_fixed(phi=phi, gamma=gamma, psi=1, mu=2),
        patches=patches_of(SIX_PATCHES),
        transect=_paper_run(path, noise=0.01, interval=0.001, integrator="euler"),
    )
    return _pinned(web, {"alpha": (10, 3), "sigma": (0.9, 0), "dispersal": (3, 10)})


def _four_species() -> Scenario:
    web = edits.build(
        "1234",
        [(0, 1, 0.5), (0, 3, 0.5), (1, 3, 1.0), (2, 1, 1.0)],
        note="Four species on fifteen patches (Barter et al., Fig. 6).",
        use_weights=True,
        motif="O",
        ranges=_fixed(phi=0.93, gamma=0.95, psi=1, mu=1),
        patches=patches_of(FIFTEEN_PATCHES, 0.01),
        transect=_paper_run({"phi": (0.9, 1.0)}, noise=0.001, interval=0.1),
    )
    return _pinned(web, {"alpha": (0.10, 0.45, 0.12, 0.75), "sigma": (0, 0.6, 0, 0.6)})


def _rosenzweig(model: Rosenzweig, path: dict[str, tuple[float, float]]) -> Scenario:
    return _web(
        "Predator: Prey",
        note="Rosenzweig–MacArthur with quadratic mortality on six patches (Barter et al., Fig. 7).",
        motif="PP",
        rosenzweig=asdict(model),
        patches=patches_of(SIX_PATCHES, 1),
        transect=_paper_run(path, noise=0.01, interval=0.01),
    )


def _paper_run(path: dict[str, tuple[float, float]], **sampling: Any) -> dict[str, Any]:
    return {"path": path, "points": 11, "methods": ["closed-form"], "samples": 200_000, **sampling}


_ILLUSTRATIONS = {
    "kelp-forest": (
        "Kelp forest",
        "Sea urchin: Giant kelp, Red algae; Abalone: Giant kelp, Red algae; Mussel: Phytoplankton;"
        "Copepods: Phytoplankton; Rockfish: Copepods; Sunflower star: Sea urchin, Mussel;"
        "Sea otter: Sea urchin, Abalone, Mussel; Harbour seal: Rockfish; Orca: Sea otter, Harbour seal",
    ),
    "lake": (
        "Temperate lake",
        "Daphnia: Green algae, Diatoms; Rotifers: Green algae; Pond snail: Periphyton;"
        "Midge larvae: Diatoms, Periphyton; Chaoborus: Daphnia, Rotifers; Roach: Daphnia, Pond snail;"
        "Perch: Chaoborus, Midge larvae; Pike: Roach, Perch",
    ),
    "savanna": (
        "African savanna",
        "Wildebeest: Red oat grass; Zebra: Red oat grass, Star grass; Gazelle: Star grass, Forbs;"
        "Impala: Forbs, Acacia; Giraffe: Acacia; Lion: Wildebeest, Zebra, Giraffe;"
        "Spotted hyena: Wildebeest, Gazelle; Cheetah: Gazelle, Impala",
    ),
    "southern-ocean": (
        "Southern Ocean",
        "Krill: Diatoms, Ice algae; Copepods: Diatoms; Silverfish: Copepods, Krill; Squid: Silverfish;"
        "Adélie penguin: Krill, Silverfish; Crabeater seal: Krill; Blue whale: Krill;"
        "Leopard seal: Adélie penguin, Crabeater seal; Sperm whale: Squid",
    ),
}
PRESET_GROUP = "Transects of Barter et al."
REAL_GROUP = "Real data"
EXAMPLES = {
    "bering": Example("Eastern Bering Sea", REAL_GROUP, _bering),
    "paper": Example("Example web of Habermann et al.", "From the motif paper", _paper),
    "measured-bay": Example("Coastal bay with a budget (illustration)", "With measured rates", _measured_bay),
    **{
        name: Example(f"{title} (illustration)", "Textbook illustrations", partial(_illustration, diets))
        for name, (title, diets) in _ILLUSTRATIONS.items()
    },
    **{
        f"motif-{k.lower()}": Example(m.name, "One motif alone", partial(_motif, k))
        for k, m in MOTIFS.items()
    },
    "transect-a": Example("Transect a (Turing)", PRESET_GROUP, partial(_predator_prey, 0.75, 0.38, "3")),
    "transect-b": Example("Transect b (Turing)", PRESET_GROUP, partial(_predator_prey, 0.85, 0.46, "3")),
    "transect-c": Example("Transect c (Hopf)", PRESET_GROUP, partial(_predator_prey, 0.90, 0.51, "3")),
    "transect-d": Example("Transect d (Hopf)", PRESET_GROUP, partial(_predator_prey, 0.95, 0.56, "3")),
    "drift": Example("Slow drift", PRESET_GROUP, partial(_predator_prey, 0.70, 0.35, "5")),
    "four-species": Example("Four species, 15 patches", PRESET_GROUP, _four_species),
    "rm-hopf": Example(
        "Rosenzweig–MacArthur, Hopf", PRESET_GROUP, partial(_rosenzweig, Rosenzweig(), {"a": (2.1, 2.4)})
    ),
    "rm-fold": Example(
        "Rosenzweig–MacArthur, fold",
        PRESET_GROUP,
        partial(_rosenzweig, Rosenzweig(a=3, K=16), {"K": (16, 14.8)}),
    ),
}


@cache
def example(name: str) -> Scenario:
    if name not in EXAMPLES:
        raise InvalidInput(f"There is no example “{name[:40]}”. Choose from {', '.join(EXAMPLES)}.")
    return EXAMPLES[name].make().changed(title=EXAMPLES[name].title)
