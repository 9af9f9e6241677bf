"""The least that a Dash app with a graph and a plot costs to start: ``python -m benchmarks.bare PORT``."""

import sys

import dash_ag_grid  # noqa: F401
import dash_cytoscape as cyto
import dash_mantine_components as dmc
import waitress
from dash import Dash, dcc

if __name__ == "__main__":
    cyto.load_extra_layouts()
    app = Dash(__name__, compress=True)
    app.server.config.update(COMPRESS_ALGORITHM=["gzip"], COMPRESS_LEVEL=3, COMPRESS_STREAMS=False)
    plot = dcc.Graph(figure={"data": [{"x": [1, 2], "y": [1, 2], "mode": "markers"}]})
    app.layout = dmc.MantineProvider([cyto.Cytoscape(elements=[]), plot])
    app.server.add_url_rule("/healthz", view_func=lambda: "ok")
    waitress.serve(app.server, host="127.0.0.1", port=int(sys.argv[1]), threads=8)
