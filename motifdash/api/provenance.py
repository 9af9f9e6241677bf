"""Where a result came from: enough to compute it again, and to tell whether an input has changed."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from motifdash.api.values import OpenFile
from motifdash.formats.out_folder import PROVENANCE, sha256, write_run
from motifdash.formats.sources import read_path
from motifdash.version import VERSION, libraries


@dataclass(frozen=True)
class Input:
    """``path`` is where a file lies, so that no result is written over it."""

    name: str
    sha256: str
    path: Path | None = None


@dataclass(frozen=True)
class Provenance:
    """``options`` are those that were given. Those that change no number, such as workers, are left out."""

    seed: int
    inputs: tuple[Input, ...]
    options: Mapping[str, Any] = field(default_factory=dict)

    def asking(self, **options: Any) -> Self:
        given = {name: _plain(value) for name, value in options.items() if _is_given(value)}
        return replace(self, options={**self.options, **given})

    def plain(self) -> dict[str, Any]:
        return {
            "version": VERSION,
            "seed": self.seed,
            "inputs": [{"name": one.name, "sha256": one.sha256} for one in self.inputs],
            "options": dict(self.options),
            "libraries": libraries(),
        }

    def write(self, folder: Path, texts: Mapping[str, str]) -> None:
        """Write a run's files, and this beside them."""
        own = json.dumps(self.plain(), indent=1, ensure_ascii=False) + "\n"
        write_run(folder, {**texts, PROVENANCE: own}, [one.path for one in self.inputs if one.path])


def inputs_of(source: Any, content: str = "") -> list[Input]:
    """Name what was read. A source that is no file or table, such as an example, is known by ``content``."""
    if isinstance(source, OpenFile):
        return [Input(source.name, sha256(source.data), source.path)]
    if isinstance(source, pd.DataFrame | np.ndarray):
        return [Input("table", sha256(pd.DataFrame(source).to_csv().encode()))]
    if not isinstance(source, str | os.PathLike):
        return [Input("graph", sha256(content.encode()))]
    if os.fspath(source).startswith(("example:", "niche:")):
        return [Input(os.fspath(source), sha256(content.encode()))]
    path = Path(source).absolute()
    return [
        Input(name, sha256(data), path / name if path.is_dir() else path) for name, data in read_path(path)
    ]


def _is_given(value: Any) -> bool:
    return value is not None and not (isinstance(value, Sequence | Mapping) and not value)


def _plain(value: Any) -> Any:
    return json.loads(json.dumps(value, default=str))
