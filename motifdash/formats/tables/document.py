"""One file. Its text and its tables are worked out when first asked for, and once."""

from collections.abc import Iterable
from dataclasses import dataclass

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.formats.tables.archive import members
from motifdash.formats.tables.delimited import read_delimited
from motifdash.formats.tables.table import Table
from motifdash.formats.tables.text import decode, encoding_notes
from motifdash.formats.tables.workbook import is_workbook, read_sheets
from motifdash.numerics import cached_property


@dataclass(frozen=True, eq=False)
class Document:
    data: bytes
    name: str = ""
    encoding: str | None = None

    def __post_init__(self) -> None:
        limits.check_upload(len(self.data))

    @cached_property
    def text(self) -> str:
        """Empty for a workbook."""
        return "" if is_workbook(self.data) else decode(self.data, self.encoding)

    @cached_property
    def tables(self) -> list[Table]:
        """Each sheet that holds anything; a text file is one sheet."""
        if is_workbook(self.data):
            found = list(read_sheets(self.data))
        else:
            found = [read_delimited(self.text, () if self.encoding else encoding_notes(self.data))]
        if not (tables := [table for table in found if table.rows]):
            raise InvalidInput("The file holds no data. Check that you chose the right file.")
        return tables


def documents(files: Iterable[tuple[str, bytes]], encoding: str | None = None) -> list[Document]:
    """Return named files as documents, with each zip replaced by what it holds."""
    unpacked = [member for name, data in files for member in _unpacked(name, data)]
    if not unpacked:
        raise InvalidInput("There is no file in this folder or archive. Check that you chose the right one.")
    limits.check_upload(sum(len(data) for _, data in unpacked))
    return [Document(data, name, encoding) for name, data in unpacked]


def _unpacked(name: str, data: bytes) -> list[tuple[str, bytes]]:
    limits.check_upload(len(data))
    inside = members(data)
    return [(name, data)] if inside is None else inside
