"""What the name of a column suggests. The values have the last word: see ``roles``."""

import re

from motifdash.formats.tables.cells import word_set, words

_NAMING = r"( ?(id|code|name|no|nr|num|number))?"
_HINTS = {
    "replicate": rf"(replicate|repl?|subsample|haul|tow|cast|quadrat|core){_NAMING}",
    "site": r".*\b(site|lake|station|sta|plot|location|treatment|region|tank|pond|stream|river|transect|"
    rf"mesocosm|island){_NAMING}\b.*",
    "species": rf".*\b(species|name|taxon|taxa|variable|spp?|group|genus|key){_NAMING}\b.*|series",
    "id": r".*\b(\w*(sample|event|record|main|taxon|lake|site|plot|obs|data|tow|haul|survey|visit|station)id|"
    r"u?u?id|index|idx|row|rownames|unnamed|record|tag|code|serial)\b.*|x|no",
    "trait": r".*\b(weight|wgt|mass|length|size|age|sex|hindfoot|hfl|stage|stake|subspecies|morph|form)\b.*",
    "value": r".*\b(abundance|abund|counts?|value|biomass|density|n|numbers?|cover|biovolume|cpue|catch|"
    r"population|individuals|total|quantity)\b.*|y",
    "driver": r".*\b(\w*temp|temperature|sst|tmax|tmin|tmean|ph|tp|tn|srp|din|phosph\w*|nitr(ate|ite|ogen)|"
    r"ammoni\w+|silic\w+|nutrients?|salinity|secchi|rainfall|precip\w*|snowfall|oxygen|par|irradiance|"
    r"radiation|discharge|runoff|upwelling|nao|enso|pdo|amo|soi|conductivity|turbidity|humidity|driver|"
    r"covariate)\b.*",
    "other": r".*\b(depth|ratio|dead|eggs|latitude|longitude|effort|notes|sample size)\b.*",
    "logarithm": r"(log|ln|lg)\b.*|.*\b(log|ln|logged)( scale)?",
}
# These are also ordinary words in the names of organisms: a snow goose, a long-tailed tit, T. castaneum.
_EVERYDAY = {
    "driver": {"rain", "snow", "light", "wind", "harvest", "fishing", "hunting", "stocking", "t"},
    "other": {"medium", "lat", "lon", "long", "sd", "se"},
}
# The last word of a name says what is measured: a snow goose is a goose, and snow cover is a cover.
_MEASURES = word_set("speed rate level cover intensity mortality index depth effort total mean")
_PHYSICAL_UNIT = re.compile(
    r"(?i)°|℃|(?<![a-z])(deg(rees)?[ ._]?[cf]|celsius|kelvin|psu|hpa|m/s|lux)(?![a-z])"
)


def _name_words(header: str) -> list[str]:
    return words(re.sub(r"[(\[].*", "", header).replace("pH", "ph"))


def hints_at(header: str, role: str) -> bool:
    if role == "logarithm":
        return bool(re.fullmatch(_HINTS[role], " ".join(words(header))))
    said = _name_words(header)
    if re.fullmatch(_HINTS[role], " ".join(said)) or (role == "driver" and _PHYSICAL_UNIT.search(header)):
        return True
    everyday = _EVERYDAY.get(role, set())
    measured = bool(said) and said[-1] in everyday | _MEASURES | {"mm", "cm"}
    return measured and bool(everyday & set(said)) and said != ["t"]


def mentions_a_driver(header: str) -> bool:
    """Whether a name could be a driver's, though it reads like an organism's."""
    return bool(set(_name_words(header)) & _EVERYDAY["driver"])


def names_a_place(header: str) -> bool:
    """“Lake number” does, and “Lake trout” does not."""
    said = [word for word in _name_words(header) if not re.fullmatch(_NAMING, word)]
    return bool(said) and hints_at(said[-1], "site")
