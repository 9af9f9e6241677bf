"""Links, files and the report."""

import json
import re
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote

from motifdash import limits
from motifdash.api.tables import csv_files
from motifdash.errors import InvalidInput, join_names
from motifdash.formats import export
from motifdash.numerics import Floats
from motifdash.scenario import storage
from motifdash.ui import attachments
from motifdash.ui.actions.registry import Outcome, action
from motifdash.ui.asking import Ask
from motifdash.ui.panels.data.fit import FIT, fitted
from motifdash.ui.panels.response.subject import subject_of
from motifdash.ui.report import report
from motifdash.ui.shell import SLOTS
from motifdash.ui.slots import View


def _download(ask: Ask, ending: str, text: str, title: str | None = None) -> Outcome:
    stem = re.sub(r"\W+", "-", title or ask.scenario.title).strip("-")[:60] or "web"
    return {"download": {"name": stem + ending, "text": text}}


@action
def _share(ask: Ask) -> Outcome:
    address = ask.given("address", str)
    reach = (
        "It opens on this computer only, since the server runs here. To reach a colleague, send the file."
        if re.match(r"https?://(localhost|127\.[\d.]+|\[::1\]|0\.0\.0\.0)(:|/|$)", address)
        else "It opens for anyone who can reach this server."
    )
    link = f"{address}#s={storage.to_link(ask.scenario)}"
    if view := ask.option("view", dict[str, Any]):
        link += f"&view={quote(json.dumps(view, separators=(',', ':')))}"
    words = [
        "This link carries the scenario, seed included, and this view; "
        f"nothing is stored on the server. {reach}"
    ]
    if len(link) > limits.SHARE_LINK_LENGTH:
        words = [
            f"This web is too large for a link ({len(link):,} characters; "
            f"the limit is {limits.SHARE_LINK_LENGTH:,}). Send the file instead: it opens with Upload."
        ]
        link = ""
    elif len(link) > limits.MAILED_LINK_LENGTH:
        words.append(
            f"It has {len(link):,} characters, and mail or chat programs may cut it. The file is safer."
        )
    if uploads := [f"“{upload[1]}”" for option in attachments.FILE_OPTIONS if (upload := ask.upload(option))]:
        words.append(f"A link does not carry {join_names(uploads)}. The file does.")
    props = {
        "share-text": {"children": " ".join(words)},
        "share-row": {"hidden": not link},
        "share-link": {"value": link},
    }
    return {"props": props, "options": {"dialog": "share"}}


@action
def _save_file(ask: Ask) -> Outcome:
    page, left_out = attachments.packed(ask)
    download = _download(
        ask, ".json", storage.to_json(ask.scenario, page), _shown_title(ask) if page else None
    )
    return {**download, "notes": left_out}


@action
def _export(ask: Ask) -> Outcome:
    what = ask.given("what", str)
    if what == "jacobian":
        return _download(ask, "-jacobian.csv", export.jacobian_csv(*_shown_jacobian(ask)), _shown_title(ask))
    ending, write = {"csv": (".csv", export.web_csv), "graphml": (".graphml", export.web_graphml)}.get(
        what, (".json", storage.to_json)
    )
    return _download(ask, ending, write(ask.scenario))


def _shown_title(ask: Ask) -> str | None:
    """The name of the file that the open tab shows in place of the web, if it shows one."""
    option = {"data": "series_file", "response": "matrix_file"}.get(ask.option("tab", str), "")
    return (ask.upload(option) or (None, None))[1]


def _shown_jacobian(ask: Ask) -> tuple[Sequence[str], Floats]:
    if ask.option("tab", str) != "data" or not _shown_title(ask):
        analysis = subject_of(ask)
        return analysis.names, analysis.jacobian
    found = fitted(ask, View(FIT, ask))[2]
    if found is None:
        raise InvalidInput("The series has no Jacobian yet. Wait for the fit, or start it.")
    return found.names, found.jacobian


@action
def _save_table(ask: Ask) -> Outcome:
    """A card's table is made when it is asked for, from the same result that the card shows."""
    card = ask.given("card", str)
    slot = next((slot for slot in SLOTS if any(one.id == card for one in slot.cards)), None)
    make = slot.view(ask).tables.get(card) if slot else None
    if make is None:
        raise InvalidInput("This panel has nothing to download yet. Wait for its result, or start it.")
    ((name, text),) = csv_files({card: make()}).items()
    return {"download": {"name": name, "text": text}}


@action
def _report(ask: Ask) -> Outcome:
    return _download(ask, "-report.html", report(ask))
