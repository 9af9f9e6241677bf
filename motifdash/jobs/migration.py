"""Bring the jobs of an older database up to date, with their finished chunks."""

import logging

from pydantic import ValidationError

from motifdash.errors import MotifdashError
from motifdash.jobs.chunks import study_of
from motifdash.jobs.store import Store
from motifdash.studies.base import Study
from motifdash.studies.ensembles import CHAINS, EnsembleStudy


def migrate(store: Store) -> None:
    """Write each request in today's format, with how it was cut, and name it by today's digest."""
    if store.is_current:
        return
    for job, kind, request, total in store.requests():
        try:
            study = _cut_as_stored(study_of(kind, request), total)
            store.rewrite(job, study.digest(), study.request())
        except (MotifdashError, ValidationError, KeyError):
            logging.getLogger(__name__).exception("A stored job could not be read, and was left as it is")
    store.mark_current()


def _cut_as_stored(study: Study, total: int) -> Study:
    if study.cut:
        return study
    if isinstance(study, EnsembleStudy):  # each chunk had a stream of its own, as a lane has now
        chain = study.sampler == "chain"
        return study.changed(cut=total // CHAINS) if chain else study.changed(lanes=total, cut=1)
    cuts = (study.model_copy(update={"cut": cut}) for cut in (study.pieces, total, *range(1, 201)))
    return next((one for one in cuts if one.chunks() == total), study)
