"""A press or several plans, as JSON and as tables to print."""

from typing import Any

import pandas as pd

from motifdash.api.presses import TOTAL, PlansResult, PressResult
from motifdash.cli.output import table

_MOST_DIFFERENCES = 15  # rows that are printed


def printed(found: PressResult | PlansResult) -> tuple[dict[str, Any], list[str]]:
    if isinstance(found, PressResult):
        return _of_one(found)
    data = {key: getattr(found, key) for key in ("draws", "sampler", "assumptions")}
    data["plans"] = {name: _of_one(one)[0] for name, one in found.plans.items()}
    data["differences"] = found.differences.to_dict("records")
    largest = found._table().head(_MOST_DIFFERENCES).dropna(axis=1, how="all")
    return data, [*(one.summary for one in found.plans.values()), table(largest, index=False)]


def _of_one(found: PressResult) -> tuple[dict[str, Any], list[str]]:
    keys = ("targets", "draws", "sampler", "settled", "cycling", "total_catch", "assumptions")
    data = {key: getattr(found, key) for key in keys}
    data["response"] = found.response.to_dict("index")
    data["catch"] = found.catch.to_dict("index")
    response = found.response.sort_values("median", ascending=False).dropna(axis=1, how="all")
    tables = [f"Change in the long run:\n{table(response)}"]
    if found.total_catch is not None:
        tables.append(f"Change in catch, in the long run:\n{table(found.tables['catch'], index=False)}")
    if found.course is not None:
        times = found.course["time"].iloc[:: len(found.response)].tolist()
        caught = {} if found.catch_course is None else _by_species(found.catch_course)
        total = caught.pop(TOTAL, None)
        data["course"] = {
            "times": times,
            "response": _by_species(found.course),
            "catch": caught,
            "total_catch": total,
        }
        medians = found.course.pivot_table("median", "species", "time", sort=False)
        tables.insert(0, f"Median change by time:\n{table(medians)}")
    for key, title in (("why", "Why"), ("measure_next", "Measure next")):
        rows = getattr(found, key)
        data[key] = rows.to_dict("records")
        if len(rows):
            tables.append(f"{title}:\n{table(rows, index=False)}")
    return data, tables


def _by_species(course: pd.DataFrame) -> dict[Any, list[Any]]:
    grouped = course.groupby("species", sort=False)[["median", "low", "high"]]
    return {name: rows.to_dict("records") for name, rows in grouped}
