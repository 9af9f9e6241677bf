"""One self-contained HTML file: findings, figures, methods and the commands that reproduce them."""

import base64
import json
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any

from jinja2 import Environment
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from motifdash.figures.style import Figure


def html_report(
    *,
    title: str,
    findings: Sequence[str],
    figures: Sequence[tuple[str, Figure, str]],
    methods: Sequence[str],
    notes: Sequence[str],
    provenance: Mapping[str, Any],
    about: str = "",
    warnings: Sequence[str] = (),
    tables: Sequence[list[list[str]]] = (),
    commands: Sequence[str] = (),
    saved: Mapping[str, str] | None = None,
) -> str:
    """Each figure comes with its title and its caption. ``saved`` holds the files that ``commands`` need."""
    template = Environment(autoescape=True).from_string(
        (files(__package__) / "report.html").read_text("utf-8")
    )
    return template.render(
        title=title,
        about=about,
        provenance=provenance,
        warnings=warnings,
        findings=findings,
        figures=[(name, json.loads(to_json_plotly(figure)), caption) for name, figure, caption in figures],
        methods=" ".join(dict.fromkeys(methods)),
        notes=notes,
        tables=tables,
        commands=list(dict.fromkeys(commands)),
        saved={name: base64.b64encode(text.encode()).decode() for name, text in (saved or {}).items()},
        plotly=get_plotlyjs(),
    )
