"""Bytes to text."""

import re

from charset_normalizer import from_bytes

from motifdash.errors import InvalidInput

ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western (Windows)",
    "mac-roman": "Western (Mac)",
    "cp850": "Western (DOS)",
    "cp1250": "Central European",
    "cp1257": "Baltic",
    "cp1254": "Turkish",
    "cp1251": "Cyrillic (Windows)",
    "koi8-r": "Cyrillic (KOI8-R)",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp932": "Japanese (Shift JIS)",
    "euc-jp": "Japanese (EUC)",
    "cp949": "Korean",
}
# A list of names is too short to tell more encodings apart.
_UNASKED = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "cp1252"]
_NOT_TEXT = {b"%PDF": "a PDF", b"\x89PNG": "an image", b"\xff\xd8": "an image", b"\x1f\x8b": "a gzip archive"}
# Control characters, and what a paste brings along: terminal colours and code fences.
_NO_TEXT = re.compile(r"\x1b\[[\d;]*m|^```.*$|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufeff\u200b\ufffe\uffff]", re.M)


def decode(data: bytes, encoding: str | None = None) -> str:
    """Return the text with ``\\n`` line ends."""
    if kind := next((kind for start, kind in _NOT_TEXT.items() if data.startswith(start)), None):
        raise InvalidInput(f"This is {kind}, not a table or graph. Unpack it, or save the data as CSV.")
    try:
        text = data.decode(encoding) if encoding else from_bytes(data, cp_isolation=_UNASKED).best()
    except UnicodeError:
        raise InvalidInput(f"The file is not in the encoding {encoding}. Choose another.") from None
    except (LookupError, ValueError):
        raise InvalidInput(
            f"There is no encoding “{encoding!s:.40}”. Choose from {', '.join(ENCODINGS)}."
        ) from None
    if text is None:
        raise InvalidInput(
            "This is not a workbook, nor text in Unicode or a Western encoding. If it is text, "
            "choose its encoding, "
            "such as cp1251 or gb18030. Otherwise save the data as CSV or xlsx."
        )
    return _NO_TEXT.sub("", re.sub(r"\r+\n|\r", "\n", str(text)))


def name_to_check(data: bytes, text: str) -> tuple[str, ...]:
    """Central European and old Mac files pass for Western ones, with the wrong accents."""
    accented = re.search(r"[\w ]*[^\0-\x7f][\w ]*", text[:100_000])
    if (
        accented is None
        or accented[0].encode("cp1252", "xmlcharrefreplace") not in data
        or b"\0" in data[:99]
    ):
        return ()
    return (
        f"The file was read as Western (Windows). If “{accented[0].strip()[:60]}” looks wrong, "
        f"choose its encoding.",
    )
