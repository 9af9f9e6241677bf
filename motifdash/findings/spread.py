"""A median, with the limits that hold 95% of the draws."""

from typing import Any, NamedTuple, Self

import numpy as np

from motifdash.numerics import LIMITS_95, Floats


class Spread(NamedTuple):
    """Each part is a number, or an array with an entry for each species."""

    median: Any
    low: Any
    high: Any

    @classmethod
    def of(cls, draws: Floats) -> Self:
        """Summarise along the first axis."""
        return cls(*np.percentile(draws, [50, *LIMITS_95], axis=0))

    def plain(self) -> dict[str, float]:
        return {part: float(value) for part, value in self._asdict().items()}
