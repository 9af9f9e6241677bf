"""Units that a table states, in its headers or in a column, brought to one."""

import re

from motifdash.errors import InvalidInput, join_quoted
from motifdash.formats.tables.cells import MISSING, folded, loose
from motifdash.formats.webs.quantities import GRAMS, mass_unit_in, time_unit_in
from motifdash.numerics import DAYS

_SQUARE_METRES = {"m": 1.0, "ha": 1e4, "km": 1e6}
_FLOWS = (
    "landings",
    "discards",
    "import",
    "export",
    "respiration",
    "accumulation",
    "immigration",
    "emigration",
)
_RATES = (*_FLOWS, "pb", "qb", "mortality", "accumulation_rate", "emigration_rate")


def is_unit_column(header: str) -> bool:
    return bool(re.fullmatch(r"((body)?mass|weight|biomass)?units?", loose(header)))


def grams_per_square_metre(header: str) -> tuple[float | None, float | None]:
    """Return the grams and the square metres in a header's unit, as far as it states them."""
    unit = folded(header).partition("(")[2] or folded(header).partition("[")[2]
    area = re.search(r"(?<![a-z])(k?m(?=\W*2)|ha\b)", unit)
    return GRAMS.get(mass_unit_in(f"{unit})")), _SQUARE_METRES[area[1]] if area else None


def to_units_of(reference: str, header: str) -> float:
    """Return what turns an amount under ``header`` into the mass and area of the ``reference`` header."""
    (grams, area), (usual_grams, usual_area) = map(grams_per_square_metre, (header, reference))
    return (grams / usual_grams if grams and usual_grams else 1) * (
        usual_area / area if area and usual_area else 1
    )


def common_units(
    header: list[str], body: list[list[str]], facts: dict[int, str]
) -> tuple[dict[int, list[float]], str, list[str]]:
    """Return a factor for each cell of the columns with ``facts``, the unit of body mass if set, and notes.

    Flows take the unit of the biomass, and rates the first stated unit of time.
    """
    biomass = next((header[c] for c, fact in facts.items() if fact in ("biomass", "habitat_biomass")), "")
    usual = time_unit_in(" ".join(header[c] for c in facts))
    factors = {}
    for c, fact in facts.items():
        own = time_unit_in(header[c]) if fact in _RATES else ""
        in_time = DAYS[usual] / DAYS[own] if own else 1
        factors[c] = in_time * (to_units_of(biomass, header[c]) if fact in _FLOWS else 1)
    converted = [header[c] for c, factor in factors.items() if abs(factor - 1) > 1e-9]
    notes = [f"Converted {join_quoted(converted)} to the units of the other columns."] if converted else []
    scales = {c: [factor] * len(body) for c, factor in factors.items()}
    mass_unit = ""
    for column in (c for c, cell in enumerate(header) if is_unit_column(cell)):
        of = max((c for c in facts if c < column), default=min(facts, default=None))
        units = {folded(row[column]) for row in body} - MISSING
        if of is None or len(units) < 2:
            continue
        if not units <= set(GRAMS):
            raise InvalidInput(
                f"“{header[of]}” is in several units: {join_quoted(sorted(units))}. Give it in one."
            )
        scales[of] = [GRAMS.get(folded(row[column]), 1.0) for row in body]
        mass_unit = "g" if facts[of] == "mass" else mass_unit
        notes.append(f"Converted “{header[of]}” to grams, by the column “{header[column]}”.")
    return scales, mass_unit, notes
