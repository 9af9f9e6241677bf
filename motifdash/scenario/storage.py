"""The scenario file (JSON) and the share link, which carries the same value in its fragment."""

import base64
import binascii
import json
import zlib
from collections.abc import Mapping
from typing import Any

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.scenario.schema import FORMAT, VERSION, Scenario

PAGE = "page"
_NEWER = "was made by a newer motifdash. Upgrade motifdash to open it."


def to_json(scenario: Scenario, page: Mapping[str, Any] | None = None) -> str:
    """``page`` is what the dashboard showed besides: its settings, and any uploaded series or Jacobian."""
    if not page:
        return scenario.model_dump_json(indent=1) + "\n"
    return json.dumps({**scenario.model_dump(mode="json"), PAGE: page}, indent=1, ensure_ascii=False) + "\n"


def from_json(text: str) -> Scenario:
    limits.check(len(text), limits.SCENARIO_BYTES, "bytes of scenario", "Use a smaller web.")
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        raise InvalidInput("The scenario is not complete JSON. Save it again, or restore a copy.") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InvalidInput(
            "This JSON is not a motifdash scenario. Open a file made with Save, or a food web."
        )
    if isinstance(data.get("version"), int) and data["version"] > VERSION:
        raise InvalidInput(f"This scenario {_NEWER}")
    data.pop(PAGE, None)
    return Scenario.parse(data)


def to_link(scenario: Scenario) -> str:
    """Return what follows ``#s=``. Every field is written, so a later default cannot change old links."""
    packed = zlib.compress(scenario.model_dump_json().encode(), 9)
    return "1." + base64.urlsafe_b64encode(packed).decode().rstrip("=")


def from_link(token: str) -> Scenario:
    version, _, body = token.partition(".")
    if version.isdecimal() and version != "1":
        raise InvalidInput(f"This link {_NEWER}")
    unpacker = zlib.decompressobj()
    try:
        raw = unpacker.decompress(base64.urlsafe_b64decode(body + "=="), limits.SCENARIO_BYTES + 1)
    except (binascii.Error, zlib.error, ValueError):
        raw = b""
    limits.check(len(raw), limits.SCENARIO_BYTES, "bytes unpacked from the link", "Share the file instead.")
    if not unpacker.eof:
        raise InvalidInput(
            "The link is cut short or damaged. Copy the whole link, or ask for the saved file."
        )
    return from_json(raw.decode(errors="replace"))
