"""Which legacy encoding a text is in. Names are short, so each reading is judged by how its letters look.

The detector's statistics need sentences: they propose the candidates and break ties.
"""

import re
import unicodedata
from itertools import pairwise
from statistics import fmean

from charset_normalizer import from_bytes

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
    "cp866": "Cyrillic (DOS)",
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
_CYRILLIC = "оеаинтсрвлкуьыі"
_COMMON_LETTERS = {
    **dict.fromkeys(("cp1251", "koi8-r", "cp866"), _CYRILLIC),
    "cp1253": "αοιετνρκπσςάόίέύηλ",
    "cp1255": "יוהלארתמבנשםןד",
    "cp1256": "اليمونرتبةسحك",
    "cp874": "านรอกเงมยลวป้่ัิีุูห",
}
# The first bytes of the everyday characters of each two-byte encoding.
_COMMON_LEADS = {
    "cp949": range(0xB0, 0xC9),
    "gb18030": range(0xB0, 0xD8),
    "cp932": range(0x82, 0x99),
    "cp950": range(0xA4, 0xC7),
    "euc-jp": [0xA4, 0xA5, *range(0xB0, 0xD0)],
}
# Letters that occur together in one language.
_ALPHABETS = {
    "cp1252": ("àâæçéèêëîïôœùûü", "äöüßé", "áéíñóúü", "áâãàçéêíóôõú", "åäöæøé", "àèéìòù", "áðéíóúýþæöø"),
    "cp1250": ("áčďéěíňóřšťúůýžľĺŕôä", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıi̇öşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_SIGNS = set("µ°±²³×–—‘’“”…•·©®½\xa0")


def guess_encoding(data: bytes) -> str:
    """Return the likeliest encoding of bytes that are not UTF-8."""
    words = list(dict.fromkeys(re.findall(rb"[A-Za-z]*[\x80-\xff][\x40-\x7e\x80-\xff]*", data[:1_000_000])))
    sample = b" ".join(words[:3000])
    detected = [
        match.encoding.replace("_", "-") for match in from_bytes(sample, cp_isolation=list(ENCODINGS))
    ]

    def score(encoding: str) -> float:
        try:
            text = sample.decode(encoding)
        except UnicodeDecodeError:
            return -1.0
        if not _foreign(text) or not text.split():
            return -1.0
        tie_break = 0.01 if encoding in detected[:1] else 0
        if encoding in _COMMON_LEADS:
            return _as_ideographs(text, encoding) + tie_break
        if encoding in _COMMON_LETTERS:
            return _as_alphabet(text, encoding) + tie_break
        return _as_latin(text, encoding)

    return max(list(ENCODINGS)[1:], key=score)


def _foreign(text: str) -> list[str]:
    return [letter for letter in text if not letter.isascii()]


def _unmixed(text: str) -> float:
    """The share of words that do not mix Latin letters with others."""
    words = text.split()
    return 1 - sum(bool(re.search(r"[A-Za-z][^\W\0-\x7f]|[^\W\0-\x7f][a-z]", x)) for x in words) / len(words)


def _as_latin(text: str, encoding: str) -> float:
    """Accents are a few among plain letters, belong to one language, and are not capitals within a word."""
    letters = _foreign(text)
    known = _ALPHABETS.get(encoding, _ALPHABETS["cp1252"])
    fit = max(sum(x.lower() in alphabet or x in _SIGNS for x in letters) for alphabet in known)
    anywhere = sum(x.lower() in "".join(known) or x in _SIGNS for x in letters)
    odd: float = sum(b.isupper() or b in "²³±µ©®½•·…" for a, b in pairwise(text) if a.islower() and b > "~")
    odd += len(re.findall(r"[a-z][–—‘“”][a-z]", text)) / 2  # punctuation within a word
    odd += len(re.findall(r"[^\0-\x7f](?=[^\0-\x7f]{2})", text))  # three accents in a row
    plain = len(re.findall("[A-Za-z]", text)) + 2 * sum(x in _SIGNS for x in letters)
    odd += text.count("ý") / 4 + len(re.findall(r"\wþ", text))  # rare in Icelandic, and Turkish misread
    preferred = {"cp1252": 0.12, "mac-roman": 0.03, "cp1250": 0.02}.get(encoding, 0)
    return ((fit + anywhere) / 2 - odd) / len(letters) * min(plain / len(letters), 1) + preferred


def _as_alphabet(text: str, encoding: str) -> float:
    """About three letters in four are the common ones, and words are not mostly capitals."""
    letters = _foreign(text)
    common = sum(x.lower() in _COMMON_LETTERS[encoding] for x in letters) / len(letters)
    signs = sum(unicodedata.category(x)[0] not in "LM" for x in letters) / len(letters)
    words = text.split()
    miscased = sum(word[1:] != word[1:].lower() and not word.isupper() for word in words) / len(words)
    miscased += 0.15 * sum(word.isupper() for word in words) / len(words)
    miscased += sum(bool(re.search(r"[ςםןךףץ]\w|^[ьыъ]", word)) for word in words) / len(words)
    return (1.35 * common - 2 * signs - miscased) * _unmixed(text)


def _as_ideographs(text: str, encoding: str) -> float:
    """Most characters come from the encoding's first tier, which holds the common ones."""
    letters = _foreign(text)
    coded = [x.encode(encoding, "replace") for x in letters]
    common = fmean(len(x) == 2 and x[0] in _COMMON_LEADS[encoding] for x in coded)
    rare = fmean(len(x) != 2 or (x[1] < 0xA1 and encoding in ("gb18030", "cp949")) for x in coded)
    score = common - rare
    if encoding in ("cp932", "euc-jp"):
        score += 0.2 * fmean("ぁ" <= x <= "ヿ" for x in letters)  # kana
    elif encoding == "gb18030":  # Chinese names of fish and insects often use the second tier
        score += 0.9 * min(fmean(x[0] in range(0xD8, 0xF8) for x in coded), 0.4, common)
    elif encoding == "cp949" and common == 1:  # nothing but Hangul
        score += 0.05
    return score * _unmixed(text)
