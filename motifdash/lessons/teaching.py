"""``check_lesson`` and ``lesson_sheet``: a teacher's own lesson file, before the class."""

import os
from pathlib import Path

from motifdash.formats.sources import read_bytes
from motifdash.lessons.lesson import Lesson, lesson_files, lesson_in, load_lesson
from motifdash.lessons.sheet import html_sheet
from motifdash.lessons.trial import Trial, try_lesson
from motifdash.numerics import one_blas_thread
from motifdash.studies.ensembles import at_once


def tried(file: str | os.PathLike[str]) -> tuple[Lesson, list[Trial]]:
    """A lesson's ``library:`` files lie beside it, as they do on a server."""
    path = Path(file)
    if not path.is_file() and os.fspath(file) in lesson_files():
        lesson = load_lesson(os.fspath(file))
        library = None
    else:
        lesson = lesson_in(read_bytes(path), path.name)
        library = path.absolute().parent
    with one_blas_thread():
        return lesson, try_lesson(lesson, at_once, library)


def faults_of(trials: list[Trial]) -> list[str]:
    return [f"Step {number}: {fault}" for number, trial in enumerate(trials, 1) for fault in trial.faults]


def check_lesson(file: str | os.PathLike[str]) -> list[str]:
    """Run each step of a lesson, and return what is wrong: each fault names its step and its claim.

    ``file`` is a lesson file, or the name that a lesson has in its link.

    Examples
    --------
    >>> import motifdash
    >>> motifdash.check_lesson("small-motif")
    []
    """
    return faults_of(tried(file)[1])


def lesson_sheet(file: str | os.PathLike[str]) -> str:
    """Return a lesson's worksheet and its key as HTML to print. ``file`` is as for ``check_lesson``.

    Examples
    --------
    >>> import motifdash
    >>> "Key: A small motif" in motifdash.lesson_sheet("small-motif")
    True
    """
    lesson, trials = tried(file)
    return html_sheet(lesson, key=trials)
