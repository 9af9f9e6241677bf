"""The words by which files mark predators, prey, producers and bookkeeping."""

import re

from motifdash.formats.tables.cells import word_set, words

PREDATOR_WORDS = word_set("predator predators pred consumer consumers con eater recipient grazer")
PREY_WORDS = {"prey", "preys", "resource", "resources", "res", "food", "donor", "eaten"}
_BOOKKEEPING = re.compile(
    r"(imports?|inputs?|outputs?|exports?|respiration|biomass|(grand|row|col(umn)?)? ?(totals?|sums?)|"
    r"total ?(diet|consumption|flow|prey|predators|links|catch|landings|discards)|\(?1 ?- ?sum\)?|"
    r"is ?alive|trophic ?level|tl)[.:]?",
    re.IGNORECASE,
)
_PRODUCER = re.compile(
    r"detrit|alga[el]?\b|alga[e_]|phytopl|\bplants?\b|diatom|periphyton|macrophyte|seagrass|\bkelps?$|\bgrass(es)?$|"
    r"\b[pd]o[mc]\b|organic (matter|material|carbon)|producers?\b|\bleaves\b|litter|cyanobact|seaweed|"
    r"autotroph|vegetation|\bseeds\b|lichens?\b|\bmoss(es)?\b|aceae\b|phyceae|phyta\b|"
    r"^(?!.*(whales|males|scales))[a-z]{2,}ales$",  # botanical families and orders
    re.IGNORECASE,
)
_POOL = re.compile(
    r"detritus|\b[pd]o[mc]\b|\b[cfs]pom\b|organic (matter|material|carbon)|\b(carrion|discards|offal)\b",
    re.IGNORECASE,
)
ONE_WAY = re.compile("import|input|export|output|respiration", re.IGNORECASE)
PLACEHOLDER = re.compile(r"no[ :_]?(name|match)|unnamed|not[ _]?(found|available|recorded)", re.IGNORECASE)
_FEEDER = re.compile(
    r"feed|eat(er|ing)|vor[eo]|bacteria (in|on)|attached|bug|hopper|fish|crab", re.IGNORECASE
)


def role(header: str) -> str | None:
    """Return ``"predator"`` or ``"prey"`` if a header names exactly one of them."""
    found = set(words(header))
    predator = bool(found & PREDATOR_WORDS)
    prey = bool(found & PREY_WORDS)
    if predator == prey:
        return None
    return "predator" if predator else "prey"


def is_bookkeeping(name: str) -> bool:
    return bool(_BOOKKEEPING.fullmatch(name))


def is_producer_like(name: str) -> bool:
    return bool(_PRODUCER.search(name.replace("_", " ")) and not _FEEDER.search(name))


def is_pool_like(name: str) -> bool:
    name = name.replace("_", " ")
    return bool(_POOL.search(name) and not _FEEDER.search(name) and not re.search("(?i)bacteri|microb", name))


def is_total(name: str) -> bool:
    return is_bookkeeping(name) and bool(re.search("(?i)total|sum", name))
