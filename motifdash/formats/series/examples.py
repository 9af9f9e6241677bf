"""The built-in series, by the name that follows ``example:``."""

from typing import NamedTuple

from motifdash.errors import InvalidInput


class ExampleSeries(NamedTuple):
    title: str
    credit: str
    columns: dict[str, list[float]]

    def as_file(self) -> bytes:
        rows = (",".join(f"{value:g}" for value in row) for row in zip(*self.columns.values(), strict=True))
        return "\n".join([",".join(self.columns), *rows]).encode()


SERIES = {
    "lynx-hare": ExampleSeries(
        "Hudson's Bay lynx and hare",
        "Thousands of pelts traded by the Hudson's Bay Company, 1900–1920, as tabulated by Howard (2009).",
        {
            "Year": list(range(1900, 1921)),
            "Lynx": [4.0, 6.1, 9.8, 35.2, 59.4, 41.7, 19.0, 13.0, 8.3, 9.1, 7.4,
                     8.0, 12.3, 19.5, 45.7, 51.1, 29.7, 15.8, 9.7, 10.1, 8.6],
            "Hare": [30.0, 47.2, 70.2, 77.4, 36.3, 20.6, 18.1, 21.4, 22.0, 25.4, 27.1,
                     40.3, 57.0, 76.6, 52.3, 19.5, 11.2, 7.6, 14.6, 16.2, 24.7],
        },
    )
}  # fmt: skip


def example_series(name: str) -> ExampleSeries:
    if name not in SERIES:
        raise InvalidInput(f"There is no example series “{name[:40]}”. Choose from {', '.join(SERIES)}.")
    return SERIES[name]
