"""The files inside a zip archive."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from motifdash import limits
from motifdash.errors import InvalidInput


@contextmanager
def opened(data: bytes, damaged: str) -> Iterator[zipfile.ZipFile]:
    """Open an archive whose unpacked size is within the limit. Nothing is written to disk."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.check(
                unpacked, limits.UNPACKED_BYTES, "bytes unpacked", "Save the tables you need as CSV."
            )
            yield archive
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, OSError):
        raise InvalidInput(damaged) from None


def is_hidden(path: str) -> bool:
    """Whether a file is an operating system's or a spreadsheet's own by-product."""
    return any(part.startswith((".", "~", "__MACOSX")) for part in PurePosixPath(path).parts)


def members(
    data: bytes, most: int = limits.FILES, damaged: list[str] | None = None
) -> list[tuple[str, bytes]] | None:
    """Return the names and contents of an archive's files, or ``None`` if this is no plain archive.

    Given a list for the names of ``damaged`` members, the others are still returned.
    """
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    with opened(data, "The zip or workbook is damaged or protected by a password. Save it again.") as archive:
        names = sorted(archive.namelist())
        if any(name.startswith("xl/") or name == "content.xml" for name in names):
            return None
        if "word/document.xml" in names:
            raise InvalidInput("This is a Word document. Copy its table into a spreadsheet and save as CSV.")
        files = [name for name in names if not name.endswith("/") and not is_hidden(name)]
        limits.check(len(files), most, "files in the archive", "Pack fewer.")
        found = []
        for name in files:
            try:
                found.append((name, archive.read(name)))
            except (zipfile.BadZipFile, zlib.error, EOFError):
                if damaged is None:
                    raise
                damaged.append(name)
        return found
