"""A finding in words, in the one form that the page, the report, the command line and a notebook all show."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from motifdash.notes import Remark, remarks_of

MOST_WORDS = 40  # in a verdict, which then fits two lines of the page


class Fact(NamedTuple):
    """``said`` is whole sentences. With a ``brief`` of a few words, the page keeps that in view."""

    name: str
    said: str
    brief: str = ""


@dataclass(frozen=True, kw_only=True)
class Account:
    """``verdict`` is the answer, from ``briefly``. ``caveats`` must be read before it is quoted, and what
    stands before a colon in one must make sense alone. ``warnings`` are reasons to doubt it, ``notes``
    explain it, and ``methods`` are for a paper. What is empty, or said in the verdict, is left out.
    """

    verdict: str
    facts: Sequence[Fact] = ()
    caveats: Sequence[str] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    methods: Sequence[str] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "facts", [fact for fact in self.facts if fact.said not in self.verdict])
        for part in ("caveats", "warnings", "notes", "methods"):
            object.__setattr__(self, part, list(dict.fromkeys(filter(None, getattr(self, part)))))

    @property
    def summary(self) -> str:
        return paragraph([self.verdict, *(fact.said for fact in self.facts), *self.caveats])

    @property
    def remarks(self) -> list[Remark]:
        return remarks_of("result", doubts=self.warnings, notes=self.notes)


def briefly(first: Sequence[str], second: Sequence[str] = ()) -> str:
    """Make a verdict of two sentences, each given in its wordings from the fullest to the shortest.

    Names can be long. So the first is shortened to make room for the second, which is else left out.
    """
    pairs = [f"{one} {other}" for other in second if other for one in first]
    fitting = (text for text in (*pairs, *first) if len(text.split()) <= MOST_WORDS)
    return next(fitting, " ".join(first[-1].split()[: MOST_WORDS - 1]) + " …")


def paragraph(sentences: Iterable[str | None]) -> str:
    """Join sentences, without the empty and the repeated ones."""
    return " ".join(dict.fromkeys(filter(None, sentences)))
