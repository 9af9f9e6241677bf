"""Bytes to text, in whatever encoding."""

import codecs
import re

from charset_normalizer import from_bytes

from motifdash.errors import InvalidInput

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
_STRAY = re.compile("[\udc80-\udcff]")
_UNLIKELY = re.compile(r"(?<=[a-z])[\ufffdŠŽŒŸˆ‡‰‹›ƒ]|[\ufffdšˆ‡‰•–—](?=[a-z])")  # inside a Western word
_PASTED = re.compile(r"\x1b\[[\d;]*m|^```.*$", re.MULTILINE)  # terminal colours and code fences


def decode(data: bytes) -> str:
    """Return the text with ``\\n`` line ends, whatever the encoding."""
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InvalidInput(f"This is {kind}, not a table or graph. Unpack it, or save the data as CSV.")
    text = _PASTED.sub("", _decoded(data)[0])
    if len(_CONTROL.findall(text[:4000].rstrip("\0"))) > 40:
        raise InvalidInput("This is not a text file or a workbook. Save the data as CSV or xlsx.")
    return _CONTROL.sub("", re.sub(r"\r+\n|\r", "\n", text))


def encoding_notes(data: bytes) -> tuple[str, ...]:
    guess = _decoded(data)[1]
    return (
        f"The file is not in UTF-8 and was read as {guess}. If names look wrong, save it as CSV UTF-8.",
    ) * bool(guess)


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
    # Detectors misjudge a few accents in mostly plain text, so they are asked about other scripts only.
    if len(re.findall(rb"[\x80-\xff]{4}", data[:100_000])) > 2 and (
        best := from_bytes(data[:100_000]).best()
    ):
        return data.decode(best.encoding, "replace"), best.encoding
    western = [(data.decode(encoding, "replace"), encoding) for encoding in ("cp1252", "mac-roman")]
    return min(western, key=lambda reading: len(_UNLIKELY.findall(reading[0])))
