"""Writing a run's files into a folder, without harm to anything else in it.

A hidden record lists what the last run wrote there, with each file's SHA-256.
"""

import hashlib
import json
from collections.abc import Collection, Mapping
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from motifdash.errors import InvalidInput

PROVENANCE = "provenance.json"
_RECORD = ".motifdash-written.json"


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def write_run(folder: Path, texts: Mapping[str, str], read: Collection[Path]) -> None:
    """Write these files in place of an earlier run's, or none of them.

    A file that was ``read``, or that no run wrote, is never replaced. One that the user has changed since a
    run wrote it is kept as a copy.
    """
    try:
        earlier = _record(folder).get("files", {})
        inputs = {name for name in {*texts, *earlier} if _is_among(folder / name, read)}
        for name in texts:
            _check_replaceable(folder / name, is_input=name in inputs, is_result=name in earlier)
        record = {
            "files": {name: sha256(text.encode()) for name, text in texts.items()},
            "beside_input": any(_is_among(path.parent, [folder]) for path in read),
        }
        # All is written beside the earlier run first, so that a full disk leaves that whole.
        with TemporaryDirectory(prefix=".motifdash-", dir=folder) as beside:
            for name, text in {**texts, _RECORD: json.dumps(record)}.items():
                Path(beside, name).write_text(text, "utf-8", newline="")
            for name in earlier.keys() - inputs:
                _clear(folder / name, earlier[name])
            for name in (_RECORD, *texts):
                Path(beside, name).replace(folder / name)
    except OSError as error:
        raise InvalidInput(
            f"Cannot write to {folder}: {error.strerror}. "
            "Close its files if they are open, make room, or choose another folder."
        ) from None


def results_in(folder: Path) -> set[str]:
    """Return the files that a run wrote to a folder."""
    return {PROVENANCE, *_record(folder).get("files", ())}


def results_beside_their_input(folder: Path) -> set[str]:
    """Return the files that are no part of the web in a folder, because a run wrote them there."""
    return results_in(folder) if _record(folder).get("beside_input") else {PROVENANCE}


def _check_replaceable(path: Path, *, is_input: bool, is_result: bool) -> None:
    if is_input:
        raise InvalidInput(f"The results would replace {path}, which was read. Write to another folder.")
    if path.exists() and not is_result:
        raise InvalidInput(
            f"The results would replace {path}, which motifdash did not write. "
            "Write to another folder, or move that file."
        )


def _is_among(path: Path, others: Collection[Path]) -> bool:
    """Links, and a file system that ignores case, give one file several names."""
    return path.exists() and any(other.exists() and path.samefile(other) for other in others)


def _clear(path: Path, as_written: str) -> None:
    if not path.is_file():
        return
    if sha256(path.read_bytes()) == as_written:
        path.unlink()
        return
    copies = (path.with_name(f"{path.name}.edited-{number}") for number in count(1))
    path.rename(next(copy for copy in copies if not copy.exists()))


def _record(folder: Path) -> dict:
    try:
        record = json.loads((folder / _RECORD).read_text("utf-8"))
        files = {name: digest for name, digest in record["files"].items() if Path(name).name == name}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):  # there is none, or it is damaged
        return {}
    return {**record, "files": files}
