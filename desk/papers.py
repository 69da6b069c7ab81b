"""The papers of a stored plan, stamped with its revision."""

from datetime import datetime
from typing import Any

from desk.plans import OpenedPlan
from exports.bundle import Papers, day_files
from exports.stamp import Stamp

ALL_FORMATS = {"json", "xlsx", "pdf"}


def stamp_of(
    opened: OpenedPlan, paper: Any = "A4", units: Any = "metric", released_at: datetime | None = None
) -> Stamp:
    """Its time is the release's or the revision's, so that a reprint is the same sheet."""
    if opened.release and opened.release.revision == opened.revision.number:
        released_at = opened.release.released_at
    time = released_at or opened.revision.made_at
    return Stamp(opened.setup.settings.plan_date, opened.revision.number, time, paper, units, released_at is not None)


def day_papers(opened: OpenedPlan, stamp: Stamp, formats: set[str] = ALL_FORMATS) -> Papers:
    return day_files(opened.checked, opened.document, stamp, formats)
