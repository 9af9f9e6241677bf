"""An action takes the browser's scenario and returns an outcome for it to apply.

An outcome may hold a new ``scenario``, view ``options``, component ``props``, ``notes`` to show and a
``download``. ``fresh`` marks another web, ``own`` one that is not to be had from a menu again, ``borrowed`` a
lesson's, and ``scripted`` a change that the user did not make. A refused action changes nothing.
"""

import logging
from collections.abc import Callable
from typing import Any

from motifdash.errors import InvalidInput, MotifdashError
from motifdash.jobs.queue import JobQueue
from motifdash.jobs.runner import UNEXPECTED
from motifdash.ui.asking import Ask, Request

log = logging.getLogger(__name__)
Outcome = dict[str, Any]
ACTIONS: dict[str, Callable[[Ask], Outcome]] = {}


def action(function: Callable[[Ask], Outcome]) -> Callable[[Ask], Outcome]:
    """Register an action under its name. Its arguments arrive among the options."""
    ACTIONS[function.__name__.strip("_").replace("_", "-")] = function
    return function


def perform(request: Request, queue: JobQueue) -> Outcome:
    ask = Ask(request, queue)
    try:
        if (name := ask.given("act", str)) not in ACTIONS:
            raise InvalidInput("This page is from another release of motifdash. Reload it.")
        outcome = ACTIONS[name](ask)
    except MotifdashError as error:
        outcome = {"error": str(error)}
    except Exception:
        log.exception("An action failed")
        outcome = {"error": UNEXPECTED}
    return outcome | ({"scenario": outcome["scenario"].plain()} if "scenario" in outcome else {})
