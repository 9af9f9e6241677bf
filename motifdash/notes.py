"""What is said about a model or a result besides its numbers."""

import shlex
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

Kind = Literal[
    "reading",  # how a file was read
    "guess",  # a value that was missing, and filled in
    "unit",  # units that differ
    "balance",  # a budget that does not add up
    "assumption",  # what the rates take for granted
    "result",  # about one analysis
]


class Choice(NamedTuple):
    """An option with the value that would mend something. The page shows its ``answer`` on a button."""

    option: str
    value: Any
    answer: str = ""

    def as_keyword(self) -> str:
        return f"{self.option}={self.value!r}"

    def as_flag(self) -> str:
        flag = self.option.replace("_", "-")
        if isinstance(self.value, bool):
            return f"--{flag}" if self.value else f"--no-{flag}"
        value = ",".join(self.value) if isinstance(self.value, tuple) else str(self.value)
        return f"--{flag} {shlex.quote(value)}"


@dataclass(frozen=True)
class Remark:
    """One or more whole sentences, about the named ``species`` if about any.

    A doubt is shown as a warning.
    """

    text: str
    kind: Kind
    species: tuple[str, ...] = ()
    is_doubt: bool = False
    choice: Choice | None = None

    def __str__(self) -> str:
        return self.worded(Choice.as_keyword)

    def worded(self, spell: Callable[[Choice], str]) -> str:
        text = f"{self.text.removesuffix('.')} ({spell(self.choice)})." if self.choice else self.text
        return f"Warning: {text}" if self.is_doubt else text


class Question(NamedTuple):
    """Data that a reader left unused, or a guess between two readings that give different numbers.

    ``instead`` is the choice that would read it the other way, and ``as_read`` the one that settles it as it
    is.
    """

    text: str
    instead: Choice | None = None
    as_read: Choice | None = None

    @property
    def remark(self) -> Remark:
        return Remark(self.text, "reading", is_doubt=True, choice=self.instead)


def remarks_of(kind: Kind, *, doubts: Iterable[str] = (), notes: Iterable[str] = ()) -> list[Remark]:
    """Make remarks of sentences that are about no species in particular. Empty ones are left out."""
    doubted = [Remark(text, kind, is_doubt=True) for text in doubts if text]
    return doubted + [Remark(text, kind) for text in notes if text]


def doubts_first(remarks: Iterable[Remark]) -> list[Remark]:
    """Of remarks that say the same, the one that names a choice is kept."""
    kept: dict[str, Remark] = {}
    for remark in remarks:
        if remark.choice or remark.text not in kept:
            kept[remark.text] = remark
    return sorted(kept.values(), key=lambda remark: not remark.is_doubt)


class Remarked:
    """For a value with ``remarks``: the same as text."""

    remarks: Sequence[Remark]

    @property
    def notes(self) -> list[str]:
        """All remarks. Those that are doubts start with “Warning:”."""
        return [str(remark) for remark in self.remarks]

    @property
    def warnings(self) -> list[str]:
        """The reasons for doubt."""
        return [str(remark).removeprefix("Warning: ") for remark in self.remarks if remark.is_doubt]

    @property
    def explanations(self) -> list[str]:
        """The remarks that are no doubts."""
        return [remark.text for remark in self.remarks if not remark.is_doubt]
