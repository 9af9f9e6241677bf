"""The motif kinds. A motif is an induced subgraph: links that are not listed must be absent."""

from dataclasses import dataclass
from enum import IntEnum


class Tie(IntEnum):
    """What a motif demands of an ordered pair of species."""

    NONE = 0
    EATS = 1  # one way only: a mutually feeding pair fits no motif but PP
    EATEN = 2
    LINKED = 3
    SHARE_PREDATOR = 4
    ANY = 5


@dataclass(frozen=True)
class Motif:
    """``links`` reads ``"ab"`` for "a eats b"; ``tie`` is what a listed link demands."""

    key: str
    name: str
    links: str
    tie: Tie = Tie.EATS
    unlisted: Tie = Tie.NONE

    @property
    def size(self) -> int:
        return max(len(set(self.links) - {" "}), 1)

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return [(ord(a) - ord("a"), ord(b) - ord("a")) for a, b in (tuple(x) for x in self.links.split())]

    def demand(self, a: int, b: int) -> Tie:
        if (a, b) in self.pairs:
            return self.tie
        if (b, a) in self.pairs:
            return Tie.EATEN if self.tie is Tie.EATS else self.tie
        return self.unlisted


MOTIFS = {
    motif.key: motif
    for motif in (
        Motif("SP", "Single species", ""),
        Motif("PP", "Predator–prey", "ab", Tie.LINKED),
        Motif("MU", "Indirect mutualism", "ab", Tie.SHARE_PREDATOR),
        Motif("AC", "Apparent competition", "ab ac"),
        Motif("EC", "Exploitative competition", "ac bc"),
        Motif("TC", "Tri-trophic chain", "ab bc"),
        Motif("O", "Omnivory", "ab bc ac"),
        Motif("D", "Diamond", "ab ac bd cd"),
        Motif("FC", "Four-chain", "ab bc cd"),
        Motif("BF", "Bi-fan", "ac ad bc bd"),
        Motif("CTC", "Combined tri-trophic chains", "ab bc ad de"),
    )
}
KEYS = tuple(MOTIFS)
LARGEST = 5  # species in a motif, as in Habermann et al.

# For any network, whatever its links mean.
CONNECTED_PAIR = Motif("pair", "Connected pair", "ab", Tie.LINKED)
CONNECTED_TRIPLE = Motif("triple", "Connected triple", "ab bc", Tie.LINKED, Tie.ANY)
