"""The one family of errors that reaches users. Each message names a cause and a remedy."""

from collections.abc import Sequence


class MotifdashError(Exception):
    """A problem the user can mend; ``str(error)`` says how."""


class InvalidInput(MotifdashError):
    """A file, value or option that cannot be used."""


class WrongArguments(InvalidInput, TypeError):
    """A call with an argument missing, or one that the function does not have."""


class InvalidWeb(InvalidInput):
    """A web that the model is not defined on."""


class LimitExceeded(InvalidInput):
    """Input or work beyond a stated limit."""


class Unavailable(MotifdashError):
    """The server cannot take this work at present."""


class MotifdashWarning(UserWarning):
    """A reason to doubt a result, such as a guessed biomass or a file that may have been misread."""


def in_file(name: str, error: InvalidInput) -> InvalidInput:
    """Return the same refusal with the name of the file or sheet that it is about."""
    if not name or name in str(error):
        return error
    return type(error)(f"{name}: {error}")


def join_names(names: Sequence[str], most: int = 5) -> str:
    """Return ``"a, b and c"``, cut after ``most`` names."""
    shown = list(names[:most])
    if len(names) > most:
        shown.append(f"{len(names) - most} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def join_quoted(names: Sequence[str], most: int = 5) -> str:
    """Return ``"“a” and “b”"``."""
    return join_names([f"“{name}”" for name in names], most)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Return ``"1 link"`` or ``"1,200 links"``."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
