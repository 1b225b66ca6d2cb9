"""Barz's signal stage as a function."""

from pathlib import Path
from typing import Any

import pandas as pd

from eegprofile.barz.batch import Batch
from eegprofile.barz.settings import BarzSettings
from eegprofile.barz.summaries import summarise
from eegprofile.cohort.listing import list_recordings
from eegprofile.cohort.survey import survey
from eegprofile.config import validated
from eegprofile.notes import Notes, reported


def barz_power(
    recordings: Path | str, *, unit: str | None = None, notes: Notes | None = None, **settings: Any
) -> pd.DataFrame:
    """Band power after each correction, as in `barz/power.csv`, for `compare_methods`.

    `recordings` is a table, a folder or a BIDS root; `settings` are keys of `barz`.
    """
    chosen = validated(BarzSettings, settings)
    with reported(notes) as notes:
        found = survey(list_recordings(Path(recordings), notes), unit, notes)
        batch = Batch(chosen, notes, found.sites, unit)
        for entry in sorted(found.usable, key=lambda entry: entry.subject):
            batch.add(entry)
        return summarise(batch.tables(), notes)["power"]
