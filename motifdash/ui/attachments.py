"""What a saved file keeps besides the scenario: an uploaded series or Jacobian, with its settings."""

import base64
import binascii
from typing import Any

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.scenario.schema import Frozen
from motifdash.ui.asking import Ask
from motifdash.ui.panels.data.fit import FIT
from motifdash.ui.panels.response import subject

FILE_OPTIONS = ("series_file", "matrix_file")
SETTINGS = tuple(
    name
    for name in dict.fromkeys(("tab", "response_view", "warning_window", *FIT.options, *subject.SUBJECT))
    if name not in FILE_OPTIONS
)


class Attachment(Frozen):
    name: str
    base64: str


class SavedPage(Frozen):
    options: dict[str, Any]
    files: dict[str, Attachment]


def packed(ask: Ask) -> tuple[dict[str, Any] | None, list[str]]:
    """Return what is to be saved, if anything, and a sentence on each file that had to be left out."""
    files = {}
    left_out = []
    room = limits.SCENARIO_BYTES - 2 * len(ask.request.scenario)  # saved with indents, it is that much longer
    for option in FILE_OPTIONS:
        if (upload := ask.upload(option)) is None:
            continue
        try:
            text = base64.b64encode(ask.queue.store.upload(upload[0])).decode()
        except InvalidInput:
            left_out.append(f"“{upload[1]}” is no longer on the server, and is not in the saved file.")
            continue
        if len(text) > room:
            left_out.append(f"“{upload[1]}” is too large to be in the saved file. Keep it beside that.")
            continue
        room -= len(text)
        files[option] = {"name": upload[1], "base64": text}
    options = {name: value for name in SETTINGS if (value := ask.request.options.get(name)) is not None}
    return {"options": options, "files": files} if files else None, left_out


def unpacked(ask: Ask, saved: Any) -> dict[str, Any]:
    """Upload the files again, and return the options that show them as they were."""
    page = SavedPage.parse(saved)
    options = {name: page.options.get(name) for name in SETTINGS}
    for option in FILE_OPTIONS:
        if file := page.files.get(option):
            try:
                options[option] = [ask.queue.store.add_upload(base64.b64decode(file.base64)), file.name]
            except binascii.Error:
                raise InvalidInput(
                    f"The saved copy of “{file.name[:80]}” is damaged. Upload it again."
                ) from None
    return options
