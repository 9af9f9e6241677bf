"""A card: a title with its help, a plot or a message in its place, and a caption."""

from dataclasses import dataclass
from typing import Any

from dash import dcc, html

from motifdash.jobs.queue import Status
from motifdash.studies.base import duration
from motifdash.ui.controls import Lazy, button


@dataclass(frozen=True)
class Card:
    """``height`` is the plot's, in pixels; 0 is a card with no plot. ``progress`` shows its slot's job.

    ``table`` names the table of its slot's result that it downloads.
    """

    id: str
    title: str
    help: str
    height: int = 250
    progress: bool = False
    table: str = ""
    in_report: bool = True

    def layout(
        self, *extra: Any, above: Any = None, key: Any = None, draggable: bool = False
    ) -> html.Section:
        tools = [button("?", "help", "sign", f"About: {self.title}", text=self.help)]
        body = [html.Div(id=f"{self.id}-empty", className="empty")]
        if self.height:
            tools.append(button("↓", "downloads", "sign download", f"Download: {self.title}", card=self.id))
            tools.insert(0, button("⤢", "enlarge", "sign enlarge", f"Enlarge: {self.title}"))
            config: Any = {"displayModeBar": False, "showTips": False, "edits": {"shapePosition": draggable}}
            graph = dcc.Graph(id=f"{self.id}-plot", config=config, responsive=True, style={"height": "100%"})
            body = [
                html.Div(
                    [Lazy(graph), *body],
                    id=f"{self.id}-chart",
                    className="chart",
                    style={"--height": f"{self.height}px"},
                )
            ]
        return html.Section(
            [
                html.Header(
                    [html.H2([self.title, key]), html.Div(id=f"{self.id}-job", className="job"), *tools]
                ),
                above,
                html.Div(
                    [*body, *extra, html.Div(id=f"{self.id}-note", className="caption")],
                    className="result",
                    style={"opacity": f"var(--fresh-{self.id}, 1)"},
                ),
            ],
            id=f"{self.id}-card",
            className="card",
        )


def progress(status: Status, slot: str) -> list[Any]:
    """Say where a job stands, with the button that fits."""
    left = duration(status.seconds_left)
    if status.state == "running":
        bar = html.Progress(value=str(status.done), max=status.total, title="Progress")
        wait = "taking longer than estimated" if status.overdue else f"about {left} left"
        return [
            bar,
            html.Span(status.message or wait),
            button("Cancel", "wish", "small", slot=slot, wish="cancel"),
        ]
    words, label = {
        "offered": (f"Takes about {left}.", "Start"),
        "cancelled": (f"Cancelled at {status.done / status.total:.0%}.", "Resume"),
        "failed": (status.message, "Try again"),
    }.get(status.state, (None, None))
    return (
        [html.Span(words), button(label, "wish", "small primary", slot=slot, wish="start")] if label else []
    )
