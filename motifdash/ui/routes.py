"""The few routes beside Dash's own: health, job progress, uploads and whole series."""

import secrets
from collections.abc import Iterator
from typing import Any

from flask import Flask, Response, request
from werkzeug.exceptions import RequestEntityTooLarge

from motifdash import limits
from motifdash.errors import InvalidInput, MotifdashError
from motifdash.formats.export import table_csv
from motifdash.jobs.queue import JobQueue
from motifdash.studies.transects import TransectStudy


def add_routes(server: Flask, queue: JobQueue) -> None:
    server.config["MAX_CONTENT_LENGTH"] = limits.UPLOAD_BYTES
    started = secrets.token_hex(4)

    @server.errorhandler(MotifdashError)
    def refuse(error: MotifdashError) -> tuple[dict[str, str], int]:
        return {"error": str(error)}, 400

    @server.errorhandler(RequestEntityTooLarge)
    def too_large(error: RequestEntityTooLarge) -> tuple[dict[str, str], int]:
        return {"error": limits.TOO_LARGE}, 413

    @server.get("/healthz")
    def health() -> dict[str, str]:
        return {"status": "ok"}

    @server.get("/_progress")
    def progress() -> dict[str, Any]:
        """Cheap enough to poll. ``started`` changes with each restart, after which the page asks anew."""
        found = {job: queue.status(job) for job in request.args.getlist("job")[:30]}
        return {
            "started": started,
            "jobs": {job: status and status.revision for job, status in found.items()},
        }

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
            given[int(place)] if len(given) == len(family.names) else f"species {int(place) + 1}"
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
