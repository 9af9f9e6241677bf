"""What a column of a series is, going by its header and its values."""

import re

import numpy as np

from motifdash.formats.tables.cells import words
from motifdash.formats.webs.vocabulary import is_bookkeeping
from motifdash.numerics import Floats

_NAMING = r"( ?(id|code|name|no|nr|num|number))?"
_ROLES = {
    "replicate": rf"(replicate|repl?|subsample|haul|tow|cast|quadrat|core){_NAMING}",
    "site": r".*\b(site|lake|station|sta|plot|location|treatment|region|tank|pond|stream|river|transect|"
    rf"mesocosm|island){_NAMING}\b.*",
    "species": rf".*\b(species|name|taxon|taxa|variable|spp?|group|genus|key){_NAMING}\b.*",
    "id": r".*\b(\w*(sample|event|record|main|taxon|lake|site|plot|obs|data|tow|haul|survey|visit|station)id|"
    r"u?u?id|index|idx|row|rownames|unnamed|record|tag|code|serial)\b.*|x|no",
    "trait": r".*\b(weight|wgt|mass|length|size|age|sex|hindfoot|hfl|stage|stake)\b.*",
    "value": r".*\b(abundance|abund|counts?|value|biomass|density|n|numbers?|cover|biovolume|cpue|catch|"
    r"population|individuals|total)\b.*",
    "driver": r".*\b(\w*temp|temperature|sst|tmax|tmin|tmean|ph|tp|tn|srp|din|phosph\w*|nitr(ate|ite|ogen)|"
    r"ammoni\w+|silic\w+|nutrients?|salinity|secchi|rain|rainfall|precip\w*|snow|snowfall|oxygen|light|par|"
    r"irradiance|radiation|wind|discharge|runoff|upwelling|nao|enso|pdo|amo|soi|harvest|fishing|hunting|"
    r"stocking|conductivity|turbidity|humidity|driver|covariate)\b.*",
    "other": r".*\b(depth|ratio|medium|dead|eggs|lat|latitude|lon|long|longitude|sd|se|effort|notes)\b.*",
}
_ORGANISM = r".*\b(trout|moth|goose|crab|hare|owl|bunting|fly|fish)\b.*"  # a snow goose is no driver


def has_role(header: str, role: str) -> bool:
    said = " ".join(words(re.sub(r"[(\[].*", "", header)))
    said = "ph" if said == "p h" else said
    organism = re.fullmatch(_ORGANISM, said) and role in ("driver", "site") and "harvest" not in said
    return bool(re.fullmatch(_ROLES[role], said)) and not organism


def is_driver(header: str, values: Floats, others: Floats) -> bool:
    """A driver is named like one, or is far too smooth beside the ``others`` to have been counted."""
    seen = values[np.isfinite(values)]
    if len(seen) < np.isfinite(others).any(axis=1).sum() / 2 or len(np.unique(seen)) < 2:
        return False
    smooth = _roughness(values) < 0.05 and max(map(_roughness, others.T)) > 0.5
    return has_role(header, "driver") or (smooth and is_species(header, values))


def is_species(header: str, values: Floats) -> bool:
    counts_rows = len(values) > 8 and bool((np.diff(values) == 1).all())
    place = has_role(header, "site") and not {"lake", "pond", "river", "stream", "island"} & set(
        words(header)[:-1]
    )
    excluded = any(has_role(header, role) for role in ("id", "driver", "other", "replicate"))
    return not (excluded or place or counts_rows or is_bookkeeping(header))


def _roughness(values: Floats) -> float:
    """The typical second difference over the typical first, of the logarithm. Counts have 1 or more."""
    steps = np.diff(np.log(np.where(values > 0, values, np.nan)))
    bends = np.abs(np.diff(steps))
    if np.isfinite(bends).sum() < 10 or not np.nanmedian(np.abs(steps)):
        return 1.0
    return float(np.nanmedian(bends) / np.nanmedian(np.abs(steps)))
