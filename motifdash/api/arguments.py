"""The one place where the arguments of public functions are checked."""

import difflib
import functools
import inspect
import reprlib
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ParamSpec, TypeVar, get_args

from motifdash.api import values
from motifdash.api.values import Converter, Expected, several
from motifdash.errors import InvalidInput, MotifdashWarning, WrongArguments
from motifdash.numerics import one_blas_thread

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

_NAMES_BY_CONVERTER: dict[Converter, str] = {
    values.unchanged: "self",
    values.web: "source before after web",
    values.series: "series",
    values.tables: "species",
    values.table: "plan",
    values.whole_number: "draws null points samples seed workers",
    values.number: "catch connectance error interval lower mortality noise season tolerance window",
    values.flag: (
        "detrend early_warning first_order flip negative_links observation_noise shared_noise weights"
    ),
    values.text: "encoding integrator kind method motif norm rates sampler transform zeros",
    values.name: "sheet site watch web_name",
    values.column: "predator_column prey_column site_column species_column value_column weight_column",
    several(values.name): "target fleet among set_aside",
    several(values.column): "columns drivers time",
    several(values.number): "times",
    values.name_pairs: "merge keep_apart",
    values.parameters: "parameters",
    values.ranges: "path",
    values.progress: "progress",
    values.folder: "out",
}
_CONVERTERS = {name: convert for convert, names in _NAMES_BY_CONVERTER.items() for name in names.split()}


def public(
    **own_converters: Converter,
) -> Callable[[Callable[Arguments, Returned]], Callable[Arguments, Returned]]:
    """Make a function part of the API.

    Its arguments are converted by their names, with ``own_converters`` where a name has another meaning in
    this function. It runs on one BLAS thread, and the doubts among its remarks are raised in Python too.
    """

    def decorate(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
        signature = _spelled_out(inspect.signature(function))

        @functools.wraps(function)
        def checked(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
            named = _by_name(function.__name__, signature, args, kwargs)
            given: Any = _converted(named, _CONVERTERS | own_converters)
            with one_blas_thread():
                result: Any = function(**given)  # type: ignore[call-arg]
            for remark in result.remarks:
                if remark.is_doubt:
                    warnings.warn(remark.text, MotifdashWarning, stacklevel=2)
            return result

        checked.__signature__ = signature  # type: ignore[attr-defined]
        return checked

    return decorate


def _spelled_out(signature: inspect.Signature) -> inspect.Signature:
    """Name each shared option in place of ``**options``, so that a notebook's help and completion list it."""
    *own, last = signature.parameters.values()
    if last.kind != last.VAR_KEYWORD:
        return signature
    options = get_args(last.annotation)[0].__annotations__
    shared = [inspect.Parameter(name, last.KEYWORD_ONLY, default=None) for name in options]
    return signature.replace(parameters=[*own, *shared])


def _by_name(
    function: str, signature: inspect.Signature, args: Sequence[Any], kwargs: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the arguments that were given. ``None``, which is R's NULL, asks for the default."""
    known = list(signature.parameters)
    for name in kwargs:
        if name not in known:
            alike = difflib.get_close_matches(name, known, n=1)
            remedy = f"Did you mean {alike[0]}?" if alike else f"It takes {', '.join(known)}."
            raise WrongArguments(f"{function}() has no argument “{name}”. {remedy}")
    try:
        given = signature.bind(*args, **kwargs).arguments
    except TypeError as error:
        raise WrongArguments(
            f"{function}(): {error}. Give {known[0]} first, and options by their names."
        ) from None
    required = [name for name, one in signature.parameters.items() if one.default is one.empty]
    return {name: value for name, value in given.items() if value is not None or name in required}


def _converted(given: Mapping[str, Any], converters: Mapping[str, Converter]) -> dict[str, Any]:
    converted = {}
    for name, value in given.items():
        try:
            converted[name] = converters[name](value)
        except Expected as expected:
            shown = " ".join(reprlib.repr(value).split())
            raise InvalidInput(f"The argument {name} cannot be {shown}. Give {expected}.") from None
    return converted
