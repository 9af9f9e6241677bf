"""The SQLite database of jobs, their finished chunks, who is waiting for them, and uploaded files."""

import secrets
import sqlite3
import threading
import time
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from motifdash import limits
from motifdash.errors import InvalidInput, Unavailable
from motifdash.jobs.private import private_file
from motifdash.version import VERSION

FILENAME = "jobs.sqlite"
FORMAT_VERSION = 4
_OLDEST_SQLITE = (3, 35)  # for RETURNING
_SCHEMA = """
PRAGMA auto_vacuum = FULL;
PRAGMA journal_mode = DELETE;
PRAGMA foreign_keys = ON;
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS jobs (
    id TEXT PRIMARY KEY, digest TEXT NOT NULL UNIQUE, state TEXT NOT NULL, error TEXT, total INTEGER NOT NULL,
    touched REAL NOT NULL, size INTEGER NOT NULL, release TEXT NOT NULL, kind TEXT NOT NULL,
    request TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS chunks (
    job TEXT NOT NULL REFERENCES jobs ON DELETE CASCADE, number INTEGER NOT NULL, data BLOB NOT NULL,
    PRIMARY KEY (job, number));
CREATE TABLE IF NOT EXISTS watchers (
    viewer TEXT NOT NULL, slot TEXT NOT NULL, job TEXT NOT NULL REFERENCES jobs ON DELETE CASCADE,
    cancelled INTEGER NOT NULL, PRIMARY KEY (viewer, slot));
CREATE INDEX IF NOT EXISTS watchers_by_job ON watchers (job);
CREATE TABLE IF NOT EXISTS uploads (
    id TEXT PRIMARY KEY, touched REAL NOT NULL, size INTEGER NOT NULL, data BLOB NOT NULL);
COMMIT;
"""


class Row(NamedTuple):
    """``state`` is running, stopped (nobody is waiting for it), failed or done."""

    id: str
    state: str
    error: str | None
    total: int
    done: int


class Store:
    """With no ``folder`` it lives in memory, within a smaller allowance."""

    def __init__(self, folder: Path | None = None, allowance: int | None = None) -> None:
        self._job_bytes = allowance or (limits.STORED_JOB_BYTES if folder else limits.LIVE_BYTES)
        self._upload_bytes = limits.STORED_UPLOAD_BYTES if folder else limits.LIVE_BYTES
        self._lock = threading.Lock()
        if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
            raise Unavailable(
                f"This Python has SQLite {sqlite3.sqlite_version}, and motifdash needs 3.35 or later. "
                "Install a newer Python, or use the Docker image."
            )
        try:
            place = private_file(folder / FILENAME) if folder else ":memory:"
            self._db = sqlite3.connect(place, check_same_thread=False, isolation_level=None, timeout=20)
            if self._db.execute("PRAGMA user_version").fetchone()[0] > FORMAT_VERSION:
                raise Unavailable(
                    f"The job database in {folder} was made by a newer motifdash. Upgrade motifdash."
                )
            self._db.executescript(_SCHEMA)
            # Jobs are a cache, and another release's results may differ. Uploads are the users', and stay.
            self._db.execute("DELETE FROM jobs WHERE release != ?", [VERSION])
            self._db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        except (OSError, sqlite3.Error) as error:
            raise Unavailable(
                f"The data folder {folder} cannot be used ({error}). "
                "Point MOTIFDASH_DATA_DIR at a writable folder."
            ) from None

    def _sql(self, statement: str, *values: Any) -> list[Any]:
        with self._lock:
            try:
                return self._db.execute(statement, values).fetchall()
            except sqlite3.OperationalError as error:
                raise Unavailable(
                    f"The server cannot use its data folder ({error}). "
                    "Free some disk space, then start again."
                ) from None

    def close(self) -> None:
        with self._lock:
            self._db.close()

    def find(self, key: str) -> Row | None:
        """Look a job up by its id, or by the digest of its request."""
        rows = self._sql(
            "SELECT id, state, error, total, (SELECT count(*) FROM chunks WHERE job = jobs.id)"
            " FROM jobs WHERE id = ?1 OR digest = ?1",
            key,
        )
        return Row(*rows[0]) if rows else None

    def add(self, digest: str, kind: str, request: str, total: int) -> Row:
        values = secrets.token_urlsafe(18), digest, total, time.time(), len(request), VERSION, kind, request
        self._sql("INSERT OR IGNORE INTO jobs VALUES (?, ?, 'stopped', NULL, ?, ?, ?, ?, ?, ?)", *values)
        row = self.find(digest)
        assert row is not None
        return row

    def request(self, job: str) -> tuple[str, str] | None:
        rows = self._sql("SELECT kind, request FROM jobs WHERE id = ?", job)
        return rows[0] if rows else None

    def set_state(self, job: str, state: str, error: str | None = None) -> None:
        self._sql(
            "UPDATE jobs SET state = ?, error = ?, touched = ? WHERE id = ?", state, error, time.time(), job
        )

    def running(self) -> list[str]:
        return [job for (job,) in self._sql("SELECT id FROM jobs WHERE state = 'running' ORDER BY touched")]

    def save_chunk(self, job: str, number: int, data: bytes) -> int:
        """Return the job's size in bytes. A job that has expired meanwhile takes no chunk."""
        self._sql("INSERT OR IGNORE INTO chunks SELECT id, ?, ? FROM jobs WHERE id = ?", number, data, job)
        sizes = self._sql("UPDATE jobs SET size = size + ? WHERE id = ? RETURNING size", len(data), job)
        return sizes[0][0] if sizes else 0

    def finished(self, job: str) -> set[int]:
        return {number for (number,) in self._sql("SELECT number FROM chunks WHERE job = ?", job)}

    def chunk(self, job: str, number: int) -> bytes:
        return bytes(self._sql("SELECT data FROM chunks WHERE job = ? AND number = ?", job, number)[0][0])

    def chunks(self, job: str) -> dict[int, bytes]:
        return dict(self._sql("SELECT number, data FROM chunks WHERE job = ?", job))

    def wait_for(self, viewer: str, slot: str, job: str, *, cancelled: bool = False) -> None:
        """Two of a viewer's panels can show one job, and cancelling it in one cancels it in both."""
        self._sql("INSERT OR REPLACE INTO watchers VALUES (?, ?, ?, ?)", viewer, slot, job, cancelled)
        self._sql("UPDATE watchers SET cancelled = ? WHERE viewer = ? AND job = ?", cancelled, viewer, job)
        self._sql("UPDATE jobs SET touched = ? WHERE id = ?", time.time(), job)

    def leave(self, viewer: str, slot: str) -> None:
        self._sql("DELETE FROM watchers WHERE viewer = ? AND slot = ?", viewer, slot)

    def awaited(self, viewer: str, slot: str) -> tuple[str | None, bool]:
        """Return the job in a viewer's slot, and whether they cancelled it."""
        rows = self._sql("SELECT job, cancelled FROM watchers WHERE viewer = ? AND slot = ?", viewer, slot)
        return (rows[0][0], bool(rows[0][1])) if rows else (None, False)

    def waiting_for(self, job: str) -> list[str]:
        return [x for (x,) in self._sql("SELECT viewer FROM watchers WHERE job = ? AND NOT cancelled", job)]

    def add_upload(self, data: bytes) -> str:
        upload = secrets.token_urlsafe(18)
        self._sql("INSERT INTO uploads VALUES (?, ?, ?, ?)", upload, time.time(), len(data), data)
        self._trim("uploads", self._upload_bytes, ())
        return upload

    def upload(self, upload: str) -> bytes:
        rows = self._sql("SELECT data FROM uploads WHERE id = ?", upload)
        if not rows:
            raise InvalidInput("The server no longer holds that file: uploads expire. Choose the file again.")
        return bytes(rows[0][0])

    def expire(self, active: Collection[str] = ()) -> None:
        """Delete what is old, then the least recently used, until everything fits its allowance."""
        self._trim("jobs", self._job_bytes, active)
        self._trim("uploads", self._upload_bytes, ())

    def _trim(self, table: str, allowance: int, keep: Collection[str]) -> None:
        doomed = self._sql(
            "SELECT id FROM (SELECT id, touched, "
            f"sum(size + 20000) OVER (ORDER BY touched DESC) AS held FROM {table})"
            " WHERE held > ? OR touched < ?",
            allowance,
            time.time() - limits.KEEP_SECONDS,
        )
        for (key,) in doomed:
            if key not in keep:
                self._sql(f"DELETE FROM {table} WHERE id = ?", key)
