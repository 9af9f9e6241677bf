"""A reader's doubt on the page: a question, with its answers as buttons."""

from collections.abc import Callable
from typing import Any

from dash import html

from motifdash.notes import Choice, Question
from motifdash.ui import controls as c


def asked(question: Question, options_for: Callable[[Choice], dict[str, Any]]) -> html.P:
    """``options_for`` gives the view options that stand for a choice."""
    answers = [x for x in (question.instead, question.as_read) if x]
    buttons = [c.button(x.answer, "options", "small answer", **options_for(x)) for x in answers]
    return html.P([question.text, *buttons], className="problem")
