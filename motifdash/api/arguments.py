"""From a call of a public function to its sources and its options."""

import difflib
import functools
import inspect
import textwrap
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from motifdash.api.options import Options, refusal
from motifdash.api.values import Converter
from motifdash.errors import MotifdashWarning, WrongArguments
from motifdash.numerics import one_blas_thread

Returned = TypeVar("Returned")


def public(
    model: type[Options], **sources: Converter
) -> Callable[[Callable[..., Returned]], Callable[..., Returned]]:
    """Make ``function(*sources, options)`` part of the API, with a keyword for each field of the ``model``.

    Their help takes the place of ``{options}`` in its docstring. It runs on one BLAS thread, and the doubts
    among its remarks are raised in Python too.
    """

    def decorate(function: Callable[..., Returned]) -> Callable[..., Returned]:
        signature = _signature(model, list(sources))

        @functools.wraps(function)
        def checked(*args: Any, **kwargs: Any) -> Returned:
            given = _by_name(function.__name__, signature, args, kwargs)
            opened = [_converted(name, given.pop(name), convert) for name, convert in sources.items()]
            with one_blas_thread():
                result: Any = function(*opened, model.parse(given))
            for remark in result.remarks:
                if remark.is_doubt:
                    warnings.warn(str(remark).removeprefix("Warning: "), MotifdashWarning, stacklevel=2)
            return result

        checked.__doc__ = (inspect.getdoc(function) or "").replace("{options}", _help(model))
        vars(checked).update(__signature__=signature, options=model, sources=tuple(sources))
        return checked

    return decorate


def own_first(model: type[Options]) -> list[str]:
    """The names of the options, from the analysis' own to those that all share."""
    return list(
        dict.fromkeys(
            x for kind in model.__mro__ for x in inspect.get_annotations(kind) if x in model.model_fields
        )
    )


def _signature(model: type[Options], sources: list[str]) -> inspect.Signature:
    kinds = inspect.Parameter
    parameters = [kinds(name, kinds.POSITIONAL_OR_KEYWORD) for name in sources]
    for name in dict.fromkeys([*model.positional, *own_first(model)]):
        field = model.model_fields[name]
        kind = kinds.POSITIONAL_OR_KEYWORD if name in model.positional else kinds.KEYWORD_ONLY
        parameters.append(kinds(name, kind, default=kinds.empty if field.is_required() else field.default))
    return inspect.Signature(parameters)


def _help(model: type[Options]) -> str:
    described = {
        name: textwrap.fill(model.model_fields[name].description or "", 100) for name in own_first(model)
    }
    return "\n".join(f"{name}\n{textwrap.indent(text, '    ')}" for name, text in described.items())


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


def _converted(name: str, value: Any, convert: Converter) -> Any:
    try:
        return convert(value)
    except ValueError as expected:
        raise refusal(name, value, str(expected)) from None
