"""What a user may decide about reading a web, where the reader would otherwise guess."""

from motifdash.scenario.schema import Frozen

ALL_WEBS = "all"


class Choices(Frozen):
    """Columns are given by header, or by number from 1; a ``weight_column`` of 0 means none.

    ``merge`` and ``keep_apart`` hold pairs of labels that are, or are not, one species.
    """

    flip: bool = False
    sheet: str | None = None
    web_name: str | None = None
    predator_column: int | str | None = None
    prey_column: int | str | None = None
    weight_column: int | str | None = None
    negative_links: bool = False
    header: bool | None = None
    split_cells: bool | None = None
    fill_down: bool | None = None
    same_order: bool = False
    encoding: str | None = None
    merge: tuple[tuple[str, str], ...] = ()
    keep_apart: tuple[tuple[str, str], ...] = ()

    @property
    def names_columns(self) -> bool:
        return self.predator_column is not None or self.prey_column is not None


NO_CHOICES = Choices()
