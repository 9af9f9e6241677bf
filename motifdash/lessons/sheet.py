"""A lesson on paper: the worksheet, and the teacher's key."""

from collections.abc import Sequence
from importlib.resources import files

from jinja2 import Environment

from motifdash.lessons.lesson import Lesson
from motifdash.lessons.readings import READINGS
from motifdash.lessons.trial import Trial


def html_sheet(lesson: Lesson, *, worksheet: bool = True, key: Sequence[Trial] = ()) -> str:
    """Return one page to print. Where it holds both, the key starts on a sheet of its own."""
    template = Environment(autoescape=True).from_string(
        (files(__package__) / "sheet.html").read_text("utf-8")
    )
    return template.render(lesson=lesson, worksheet=worksheet, key=key, readings=READINGS)
