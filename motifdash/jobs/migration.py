"""Bring the jobs of an older database up to date, with their finished chunks."""

import logging
import math

from motifdash.jobs.chunks import study_of
from motifdash.jobs.store import Store
from motifdash.scenario.system import system_of
from motifdash.studies.base import Study
from motifdash.studies.ensembles import CHAINS, EnsembleStudy

SET_ASIDE = "This job was stored by an older motifdash, and could not be carried on. Start it again."
_MOST_PIECES = 200  # no study of version 1 was cut finer


def migrate(store: Store) -> None:
    """Write each request in today's format, with how it was cut, and name it by today's digest.

    A job that cannot be brought up to date keeps its request and its chunks, and is not run again.
    """
    if store.is_current:
        return
    for job, kind, request, total in store.requests():
        try:
            study = _cut_as_stored(study_of(kind, request), total)
            store.rewrite(job, study.digest(), study.request())
        except Exception:  # whatever is wrong with one job, the server must start
            logging.getLogger(__name__).exception("A stored job could not be migrated, and was set aside")
            store.set_aside(job, SET_ASIDE)
    store.mark_current()


def _cut_as_stored(study: Study, total: int) -> Study:
    """Version 1 stored the number of chunks, but not the cut that gave it."""
    if study.cut:
        return study
    if isinstance(study, EnsembleStudy) and study.sampler == "chain":
        return study.changed(cut=total // CHAINS, schedule=_first_schedule(study))
    if isinstance(study, EnsembleStudy):  # each chunk had a stream of its own, as a lane has now
        return study.changed(lanes=total, cut=1)
    for cut in (study.pieces, total, *range(1, _MOST_PIECES + 1)):
        if (candidate := study.model_copy(update={"cut": cut})).chunks() == total:
            return candidate
    raise ValueError(f"No cut gives {total} chunks")


def _first_schedule(study: EnsembleStudy) -> tuple[int, int, int, int]:
    """When a chain of version 1 took its draws. The legs that remain must take just those that are missing.

    It made 0.6 steps between draws for each parameter that varies, after a burn-in of 20 such stretches.
    """
    between = max(round(0.6 * system_of(study.scenario).space.varies.sum()), 1)
    burn_in = max(20 * between, 200)
    return 1, between, burn_in, burn_in + between * math.ceil(study.draws / CHAINS)
