"""``batch``: many webs at once."""

import os
from functools import partial
from pathlib import Path
from typing import Any

from motifdash.analyses.batch import study
from motifdash.analyses.batch.result import BatchResult
from motifdash.api import values
from motifdash.api.arguments import public
from motifdash.api.models import model_of
from motifdash.api.options import OnDraws, option
from motifdash.api.provenance import Input, Provenance, inputs_of
from motifdash.api.results import About
from motifdash.api.sources import Source, with_options
from motifdash.errors import InvalidInput, MotifdashError
from motifdash.formats.collection import Member, distinct, files_under, members_of, tried
from motifdash.formats.out_folder import sha256
from motifdash.formats.sources import read_bytes
from motifdash.jobs.scripts import runner
from motifdash.scenario.schema import Scenario


class BatchOptions(OnDraws):
    command = "batch"

    draws: int | None = option(None, "For each web; by default its scenario's own, or 10,000.")


def _sources(value: Any) -> list[Any]:
    many = isinstance(value, list | tuple) or (hasattr(value, "__next__") and not hasattr(value, "read"))
    return [values.web(one) for one in (value if many else [value])]


@public(BatchOptions, sources=_sources)
def batch(sources: list[Source], options: BatchOptions) -> BatchResult:
    """Find, for each of many webs, whether shocks grow and whether a small group is to blame.

    Each web gets what ``ensemble`` gives for it alone. One that cannot be read, or has no stable draw, gets
    its reason in its row.

    Parameters
    ----------
    sources : a source or a list of them
        Whatever ``ensemble`` takes, and also folders, zips and files that hold several webs. A table of
        species goes with the only file of links in its folder, or with that whose name begins most like its
        own.
    {options}

    Returns
    -------
    BatchResult
        Each of ``webs`` has its ``name``, its ``files``, its counts of ``species`` and ``links``, its
        ``descriptors``, ``rates`` and ``time_unit``, the shares of draws that are ``stable`` and
        ``reactive``, the spreads ``reactivity``, ``peak`` and ``holding_size``, ``blamed``, ``rests_on``,
        ``warnings`` and any ``error``. ``table`` is the same as a DataFrame.

    Examples
    --------
    >>> import motifdash
    >>> found = motifdash.batch(["example:paper", "example:motif-pp"], draws=200)
    >>> found.table["species"].tolist()
    [15, 2]
    """
    if options.species or options.web_name:
        raise InvalidInput(
            "A table of species or the name of a web is about one web. "
            "Put each web in a folder with its table."
        )
    members, inputs = _opened(sources, options)
    if not members:
        raise InvalidInput("No file of a web was found. Name files, folders or zips that hold some.")
    members = [member.changed(study.checked) for member in distinct(members)]
    work = study.BatchStudy.of(members, options.draws)
    rows = study.find_rows(
        list(map(study.described, members)), work, runner(options.workers, options.progress)
    )
    about = About("Many webs", Provenance(options.seed or 0, tuple(inputs)))
    return BatchResult(rows, work.scenarios).delivered(about, options)


def _opened(sources: list[Any], options: BatchOptions) -> tuple[list[Member], list[Input]]:
    """Files that are named one after the other are grouped as they would be in their folder."""
    members: list[Member] = []
    inputs: list[Input] = []
    waiting: list[tuple[str, bytes]] = []

    def read_waiting() -> None:
        found = members_of(waiting, options.choices, options.rates)
        members.extend(member.changed(partial(with_options, options=options)) for member in found)
        waiting.clear()

    for number, source in enumerate(sources, 1):
        is_path = isinstance(source, str | os.PathLike)
        if is_path and (path := Path(source)).is_dir():
            read_waiting()
            inside = files_under(path)
            inputs += [Input(name, sha256(data), (path / name).absolute()) for name, data in inside]
            waiting += [(f"{path.resolve().name}/{name}", data) for name, data in inside]
            read_waiting()
        elif is_path and _is_readable(path):
            inputs += inputs_of(path)
            waiting.append((_label(path, sources), read_bytes(path)))
        elif isinstance(source, values.OpenFile):
            inputs += inputs_of(source)
            waiting.append((source.name, source.data))
        else:
            read_waiting()
            name = os.fspath(source) if is_path else f"Web {number}"
            members.append(tried(name, [name], partial(_scenario_of, source, options)))
            if scenario := members[-1].scenario:
                inputs += inputs_of(source, scenario.model_dump_json())
    read_waiting()
    return members, inputs


def _scenario_of(source: Any, options: BatchOptions) -> Scenario:
    return model_of(source, options).scenario


def _is_readable(path: Path) -> bool:
    try:
        read_bytes(path)
    except MotifdashError:
        return False
    return True


def _label(path: Path, sources: list[Any]) -> str:
    """A file's name, after its folder's if the files come from several."""
    folders = {
        Path(x).resolve().parent for x in sources if isinstance(x, str | os.PathLike) and Path(x).is_file()
    }
    shared = Path(os.path.commonpath(folders))
    return (path.resolve().parent.relative_to(shared) / path.name).as_posix()
