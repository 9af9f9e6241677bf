"""One self-contained HTML file: findings, figures, methods and the commands that reproduce them."""

import base64
import json
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import TYPE_CHECKING, Any, NamedTuple

from motifdash.figures.style import Drawing
from motifdash.findings.account import Account
from motifdash.notes import Remark, doubts_first

if TYPE_CHECKING:
    import pandas as pd


class Section(NamedTuple):
    """One answer, with its figures and its tables of text by their titles."""

    title: str
    account: Account
    figures: Sequence[Drawing] = ()
    tables: Mapping[str, "pd.DataFrame"] = {}


def html_report(
    title: str,
    sections: Sequence[Section],
    remarks: Sequence[Remark],
    methods: Sequence[str],
    provenance: Mapping[str, Any],
    commands: Sequence[str] = (),
    saved: Mapping[str, str] | None = None,
) -> str:
    """``remarks`` and ``methods`` are about the input. ``saved`` holds the files that ``commands`` need."""
    from jinja2 import Environment  # these take a tenth of a second, and few runs write a report
    from plotly.io.json import to_json_plotly
    from plotly.offline import get_plotlyjs

    template = Environment(autoescape=True).from_string(
        (files(__package__) / "report.html").read_text("utf-8")
    )
    return template.render(
        title=title,
        sections=sections,
        drawn=lambda drawing: json.loads(to_json_plotly(drawing.draw())),
        remarks=doubts_first(
            [*remarks, *(x for one in sections for x in one.account.remarks if not x.is_doubt)]
        ),
        methods=list(dict.fromkeys([*methods, *(x for one in sections for x in one.account.methods)])),
        provenance=provenance,
        commands=list(dict.fromkeys(commands)),
        saved={name: base64.b64encode(text.encode()).decode() for name, text in (saved or {}).items()},
        plotly=get_plotlyjs(),
    )
