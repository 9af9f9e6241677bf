"""Click's options, made from the fields of an options model."""

import re
from functools import partial
from typing import Any, Literal, get_args, get_origin

import click

from motifdash.api.arguments import own_first
from motifdash.api.options import Options, Shape
from motifdash.errors import InvalidInput

JSON = click.Option(["--json", "as_json"], is_flag=True, help="Print one JSON object.")


def options_of(model: type[Options]) -> list[click.Parameter]:
    """One that is not given comes as ``None``, which asks for the model's default."""
    return [*(_option(model, x) for x in own_first(model) if model.spelling(x)["flag"] != "-"), JSON]


def _option(model: type[Options], name: str) -> click.Option:
    field = model.model_fields[name]
    spelling = model.spelling(name)
    flag = spelling["flag"]
    kind, several = Shape.of(field.annotation)
    shown = f" Default: {field.default}." if field.default else ""
    common: dict[str, Any] = {"help": f"{field.description}{shown}", "default": None}
    if kind is bool:
        both = f"{flag}/{flag.replace('--', '--no-')}" if field.default is None else flag
        return click.Option([both, name], is_flag=True, **common)
    written = spelling["written"]
    is_listed = written != "repeated"
    plain = (
        click.Choice(get_args(kind))
        if get_origin(kind) is Literal
        else {int: int, float: float}.get(kind, str)
    )
    return click.Option(
        [flag, name],
        type=str if is_listed else plain,
        multiple=(several or is_listed) and written != "commas",
        metavar=spelling["metavar"] or None,
        callback=partial(_read, written, kind is float),
        **common,
    )


def _read(written: str, is_number: object, ctx: click.Context, option: click.Parameter, given: Any) -> Any:
    if given is None or given == ():
        return None
    if written == "commas":
        return _numbers(given, ",") if is_number else [x.strip() for x in given.split(",") if x.strip()]
    if written == "repeated":
        return given
    pairs = [(name.strip(), value.strip()) for name, _, value in (text.partition("=") for text in given)]
    if not all(name and value for name, value in pairs):
        example = "Gammarus=Gamarus" if written == "pairs" else "gamma=0.5:1.5"
        raise InvalidInput(f"Write {option.opts[0]} as {option.metavar}, as in {example}.")
    return pairs if written == "pairs" else {name: _numbers(value, ":") for name, value in pairs}


def _numbers(text: str, separator: str) -> list[float]:
    if re.search(r"\d,0\d", text):
        raise InvalidInput(f"Cannot read “{text}”: a comma parts two numbers. Write a thousand as 1000.")
    try:
        return [float(part) for part in text.split(separator)]
    except ValueError:
        raise InvalidInput(f"Cannot read “{text}”. Write numbers, as in 0.5 or 0.5{separator}1.5.") from None
