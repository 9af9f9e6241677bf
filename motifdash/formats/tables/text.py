"""Bytes to text, in whatever encoding."""

import codecs
import re

from motifdash.errors import InvalidInput
from motifdash.formats.programs.binary import is_r_data
from motifdash.formats.tables.encodings import ENCODINGS, guess_encoding

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"%PDF": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"\x1f\x8b": "a gzip archive",
}
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufeff\u200b\ufffe\uffff]")
_PLAIN = bytes([9, 10, 13, *range(32, 96), *range(97, 127)])
_STRAY = re.compile("[\udc80-\udcff]")
_PASTED = re.compile(r"\x1b\[[\d;]*m|^```.*$", re.MULTILINE)  # terminal colours and code fences


def decode(data: bytes, encoding: str | None = None) -> str:
    """Return the text with ``\\n`` line ends, whatever the encoding."""
    if is_r_data(data):
        raise InvalidInput(
            'This is R data, from which only food webs are read. In R, use write.csv(x, "x.csv").'
        )
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InvalidInput(f"This is {kind}, not a table or graph. Unpack it, or save the data as CSV.")
    if not encoding and not data.translate(None, _PLAIN):  # the usual case, and many times faster
        return re.sub(r"\r+\n|\r", "\n", data.decode()) if b"\r" in data else data.decode()
    text = _PASTED.sub("", _as_told(data, encoding) if encoding else _decoded(data)[0])
    if len(_CONTROL.findall(text[:4000].rstrip("\0"))) > 40:
        raise InvalidInput("This is not a text file or a workbook. Save the data as CSV or xlsx.")
    return _CONTROL.sub("", re.sub(r"\r+\n|\r", "\n", text))


def encoding_notes(data: bytes) -> tuple[str, ...]:
    guess = None if data.isascii() else _decoded(data)[1]
    return (
        (f"The file is not in UTF-8 and was read as {guess}. If names look wrong, choose its encoding.",)
        if guess
        else ()
    )


def _decoded(data: bytes) -> tuple[str, str | None]:
    """Return the text, and its encoding if that had to be guessed."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace"), None
    head = data[:2000]
    for place, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[place::2].count(0) > len(head) / 4:
            return data.decode(encoding, "replace"), None
    text = data.decode("utf-8-sig", "surrogateescape")
    stray = len(_STRAY.findall(text))
    if not stray:
        return text, None
    if len(re.findall("[\xa0-\u024f]", text)) >= stray:
        mended = _STRAY.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
        return mended, "UTF-8 with stray Windows characters"
    data = data.removeprefix(codecs.BOM_UTF8)
    guess = guess_encoding(data)
    return data.decode(guess, "replace"), guess


def _as_told(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError:
        raise InvalidInput(f"The file is not in the encoding {encoding}. Choose another.") from None
    except (LookupError, ValueError):
        raise InvalidInput(
            f"There is no encoding “{encoding[:40]}”. Choose from {', '.join(ENCODINGS)}."
        ) from None
