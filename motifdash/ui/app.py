"""The Dash app: the page, and the hand-over of its components' events to the scripts in ``assets``."""

import mimetypes
from importlib.resources import files
from pathlib import Path

from dash import Dash, Input

from motifdash.ui import shell

# Dash fetches Plotly when the first plot mounts. Asked for here, it compiles beside the other scripts.
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="<ROOT>assets/icon.svg">
{%css%}MODULES</head>
<body><p id="not-loaded">The page's scripts have not arrived. Reload it. If that does not help, the server's
URL prefix is probably wrong: MOTIFDASH_URL_PREFIX is “<ROOT>”, and must be the path under which this page is
reached.</p>
<style>#not-loaded { position: absolute; margin: 3em; visibility: hidden; animation: 0s 6s forwards overdue }
@keyframes overdue { to { visibility: visible } }</style>
{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}
<script defer src="<ROOT>_dash-component-suites/plotly/package_data/plotly.min.js"></script></footer></body>
</html>"""
_TELL = """function () {
  const detail = dash_clientside.callback_context.triggered;
  document.dispatchEvent(new CustomEvent("motifdash:KIND", { detail }));
}"""


def assets_folder() -> Path:
    """In a wheel the assets are inside the package; in a checkout they are beside it."""
    package = Path(str(files("motifdash")))
    return package / "assets" if (package / "assets").is_dir() else package.parent / "assets"


def create_app(prefix: str = "/") -> Dash:
    for suffix in (".js", ".mjs"):  # Windows' registry may say otherwise, and modules are strict
        mimetypes.add_type("text/javascript", suffix)
    modules = (
        path.relative_to(assets_folder()).as_posix() for path in sorted(assets_folder().glob("*/*.js"))
    )
    preloads = "".join(f'<link rel="modulepreload" href="{prefix}assets/{path}">' for path in modules)
    app = Dash(
        __name__,
        title="motifdash",
        update_title="",
        assets_folder=str(assets_folder()),
        assets_ignore=r"\.js$",  # main.mjs imports them
        index_string=_INDEX.replace("<ROOT>", prefix).replace("MODULES", preloads),
        routes_pathname_prefix="/",
        requests_pathname_prefix=prefix,
        compress=False,
        suppress_callback_exceptions=True,  # plots and grids are added when first seen
        add_log_handler=False,
    )
    app.layout = shell.page  # built for each visit, so that it lists today's library
    edited = [(f"{grid}-grid", "cellValueChanged") for grid in ("species", "links", "matches", "allowed")]
    clicked = [
        ("species-grid", "cellClicked"),
        ("links-grid", "cellClicked"),
        ("webs-grid", "cellClicked"),
        ("leaders-grid", "selectedRows"),
        ("ranking-grid", "selectedRows"),
    ]
    page = shell.page()
    boxes = shell.text_boxes(page)
    heard = {
        "control": [(id, prop) for id, (prop, _) in shell.bound_controls(page).items() if id not in boxes],
        "plot": [
            (f"{card.id}-plot", "clickData") for slot in shell.SLOTS for card in slot.cards if card.height
        ],
        "pointing": [(f"{card}-plot", "hoverData") for card in ("sweep", "falling", "warns")],
        "drag": [("map-plot", "relayoutData")],
        "grid": edited + clicked,
    }
    for kind, sources in heard.items():
        inputs = [Input(*source, allow_optional=True) for source in sources]
        app.clientside_callback(_TELL.replace("KIND", kind), *inputs, prevent_initial_call=True)
    return app
