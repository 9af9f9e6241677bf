"""A finding in words, in the one form that the page, the report, the command line and a notebook all show."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from motifdash.notes import Remark, remarks_of


@dataclass(frozen=True, kw_only=True)
class Account:
    """Each part is whole sentences. An empty one is left out wherever it is shown.

    ``headline`` is the answer, with its first sentence the most important. ``caveats`` must be read before
    it is quoted, and ``basis`` says which draws or data it rests on. ``warnings`` are reasons to doubt it,
    ``notes`` explain it, and ``methods`` are for a paper's methods section.
    """

    headline: Sequence[str]
    caveats: Sequence[str] = ()
    basis: str = ""
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    methods: Sequence[str] = ()

    @property
    def summary(self) -> str:
        return paragraph([*self.headline, *self.caveats, self.basis])

    @property
    def remarks(self) -> list[Remark]:
        return remarks_of("result", doubts=self.warnings, notes=self.notes)


def paragraph(sentences: Iterable[str | None]) -> str:
    """Join sentences, without the empty and the repeated ones."""
    return " ".join(dict.fromkeys(filter(None, sentences)))
