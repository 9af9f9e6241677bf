"""The few routes beside Dash's own: the page's questions, health, job progress, and files."""

import secrets
from collections.abc import Iterator
from typing import Any

from flask import Flask, Response, request
from plotly.io.json import to_json_plotly
from werkzeug.exceptions import RequestEntityTooLarge

from motifdash import limits
from motifdash.analyses.transect.study import TransectStudy
from motifdash.errors import InvalidInput, MotifdashError
from motifdash.formats.export import table_csv
from motifdash.formats.templates import TEMPLATES, template
from motifdash.jobs.queue import JobQueue
from motifdash.ui import shell
from motifdash.ui.actions import perform
from motifdash.ui.asking import Request

_ANSWERS = {"action": perform, **{slot.name: slot.answer for slot in shell.SLOTS}}


def _json(value: Any) -> Response:
    """Dash's own encoder, which knows components and arrays."""
    return Response(to_json_plotly(value), mimetype="application/json")


def add_routes(server: Flask, queue: JobQueue) -> None:
    server.config["MAX_CONTENT_LENGTH"] = limits.UPLOAD_BYTES
    started = secrets.token_hex(4)
    _add_file_routes(server, queue)

    @server.errorhandler(MotifdashError)
    def refuse(error: MotifdashError) -> tuple[dict[str, str], int]:
        return {"error": str(error)}, 400

    @server.errorhandler(RequestEntityTooLarge)
    def too_large(error: RequestEntityTooLarge) -> tuple[dict[str, str], int]:
        return {"error": limits.TOO_LARGE}, 413

    @server.get("/healthz")
    def health() -> dict[str, str]:
        return {"status": "ok"}

    @server.get("/_setup")
    def setup() -> Response:
        return _json(shell.setup(queue.notice))

    @server.post("/_ask/<name>")
    def ask(name: str) -> Response:
        if name not in _ANSWERS:
            raise InvalidInput("This page is from another release of motifdash. Reload it.")
        return _json(_ANSWERS[name](Request.parse(request.get_json()), queue))

    @server.get("/_progress")
    def progress() -> dict[str, Any]:
        """Cheap enough to poll. ``started`` changes with each restart, after which the page asks anew."""
        found = {job: queue.status(job) for job in request.args.getlist("job")[:30]}
        return {
            "started": started,
            "jobs": {job: status and status.revision for job, status in found.items()},
        }


def _add_file_routes(server: Flask, queue: JobQueue) -> None:
    @server.get("/_templates/<name>.zip")
    def templates(name: str) -> Response:
        if name not in TEMPLATES:
            raise InvalidInput(f"There is no such template. Choose from {', '.join(TEMPLATES)}.")
        return Response(template(name), mimetype="application/zip")

    @server.post("/_uploads")
    def upload() -> dict[str, str]:
        # A form on another site cannot send this content type.
        if request.mimetype != "application/octet-stream":
            raise InvalidInput("Send the file's bytes as application/octet-stream.")
        return {"id": queue.store.add_upload(request.get_data())}

    @server.get("/_series/<job>/<int:run>")
    def series(job: str, run: int) -> Response:
        """Stream one run's samples. The job knows no names, so the browser supplies the species'."""
        study = queue.study(job)
        if not isinstance(study, TransectStudy) or run >= study.runs:
            raise InvalidInput("That job has no such run. Click a dot of the transect again.")
        family = study.transect.family
        given = request.args.getlist("name")
        species = tuple(
            given[int(place)] if len(given) == len(study.scenario.species) else f"species {int(place) + 1}"
            for place in family.names
        )

        def lines() -> Iterator[str]:
            yield "\ufeff" + table_csv([["time", *family.landscape.variable_names(species)]])
            row = ",".join(["%.12g"] * (family.variables + 1)) + "\n"
            for block in study.whole_series(run):
                yield row * len(block) % tuple(block.ravel().tolist())

        return Response(
            lines(), mimetype="text/csv", headers={"Content-Disposition": "attachment; filename=series.csv"}
        )
