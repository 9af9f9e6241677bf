"""One file. Its text and its tables are worked out when first asked for, and once."""

from collections.abc import Sequence
from dataclasses import dataclass

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.formats.tables.archive import members
from motifdash.formats.tables.delimited import read_delimited
from motifdash.formats.tables.table import Table
from motifdash.formats.tables.text import decode, name_to_check
from motifdash.formats.tables.workbook import is_workbook, read_sheets
from motifdash.numerics import cached_property

File = tuple[str, bytes | Table]  # a DataFrame is a table already


@dataclass(frozen=True, eq=False)
class Document:
    data: bytes
    name: str = ""
    encoding: str | None = None
    from_archive: bool = False  # which has a limit of its own
    given: Table | None = None  # in place of the data

    def __post_init__(self) -> None:
        if not self.from_archive:
            limits.check_upload(len(self.data))

    @cached_property
    def text(self) -> str:
        """Empty for a workbook."""
        return "" if is_workbook(self.data) else decode(self.data, self.encoding)

    @cached_property
    def tables(self) -> list[Table]:
        """Each sheet that holds anything; a text file is one sheet."""
        if self.given:
            found = [self.given]
        elif is_workbook(self.data):
            found = list(read_sheets(self.data))
        else:
            found = [read_delimited(self.text, () if self.encoding else name_to_check(self.data, self.text))]
        if not (tables := [table for table in found if table.rows]):
            raise InvalidInput("The file holds no data. Check that you chose the right file.")
        return tables


def documents(files: Sequence[File], encoding: str | None = None) -> list[Document]:
    """Return named files as documents, with each zip replaced by what it holds."""
    limits.check_upload(sum(len(data) for _, data in files if isinstance(data, bytes)))
    found: list[Document] = []
    for name, data in files:
        if isinstance(data, Table):
            found.append(Document(b"", name, given=data))
        elif (inside := members(data)) is None:
            found.append(Document(data, name, encoding))
        else:
            found += [Document(content, member, encoding, from_archive=True) for member, content in inside]
        unpacked = sum(len(document.data) for document in found)
        limits.check(unpacked, limits.UNPACKED_BYTES, "bytes unpacked", "Open fewer archives at a time.")
    if not found:
        raise InvalidInput("There is no file in this folder or archive. Check that you chose the right one.")
    return found
