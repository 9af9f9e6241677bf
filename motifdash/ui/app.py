"""The Dash app: the page, and one callback each way for every slot."""

from functools import partial
from importlib.resources import files
from pathlib import Path

from dash import ClientsideFunction, Dash, Input, Output

from motifdash.jobs.queue import JobQueue
from motifdash.ui import shell
from motifdash.ui.actions import perform

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="PREFIXassets/icon.svg">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def assets_folder() -> Path:
    """In a wheel the assets are inside the package; in a checkout they are beside it."""
    package = Path(str(files("motifdash")))
    return package / "assets" if (package / "assets").is_dir() else package.parent / "assets"


def create_app(queue: JobQueue, prefix: str = "/") -> Dash:
    app = Dash(
        __name__,
        title="motifdash",
        update_title="",
        assets_folder=str(assets_folder()),
        index_string=_INDEX.replace("PREFIX", prefix),
        routes_pathname_prefix="/",
        requests_pathname_prefix=prefix,
        compress=False,
        suppress_callback_exceptions=True,  # plots and grids are added when first seen
        add_log_handler=False,
    )
    sample = shell.page()
    app.layout = lambda: shell.page(queue.notice)  # built for each visit, so that it lists today's library

    def listen(function: str, *sources: tuple[str, str], at_start: bool = False) -> None:
        inputs = [Input(*source, allow_optional=True) for source in sources]
        app.clientside_callback(
            ClientsideFunction("motifdash", function), *inputs, prevent_initial_call=not at_start
        )

    for name, answer in {"action": perform, **{slot.name: slot.answer for slot in shell.SLOTS}}.items():
        app.callback(
            Output(f"answer-{name}", "data"), Input(f"ask-{name}", "data"), prevent_initial_call=True
        )(partial(answer, queue=queue))
        listen("outcome" if name == "action" else "view", (f"answer-{name}", "data"))
    listen("start", ("setup", "data"), at_start=True)
    listen("control", *((id, prop) for id, (prop, _) in shell.bound_controls(sample).items()))
    listen(
        "clicked",
        *((f"{card.id}-plot", "clickData") for slot in shell.SLOTS for card in slot.cards if card.height),
    )
    listen("dragged", ("map-plot", "relayoutData"))
    edited = [(f"{grid}-grid", "cellValueChanged") for grid in ("species", "links", "matches", "allowed")]
    listen(
        "grid",
        *edited,
        ("species-grid", "cellClicked"),
        ("links-grid", "cellClicked"),
        ("leaders-grid", "selectedRows"),
    )
    return app
