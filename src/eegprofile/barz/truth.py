"""Scoring the corrections against a known clean EEG: the experiment that Barz could not do."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from eegprofile.arrays import Floats, Mask
from eegprofile.barz.band_power import band_density, segment_spectra
from eegprofile.barz.corrections.base import Correction
from eegprofile.barz.design import REGION_OF
from eegprofile.barz.segments import Segments

SOURCES = ["measured", "brain", "artifact", "brain_after", "artifact_after"]
CELL = ["method", "condition", "band", "region"]


@dataclass(frozen=True)
class Sources:
    """Band density of each source, as segments × electrodes × bands."""

    before: dict[str, Floats]
    after: dict[str, Floats]

    def averaged(self, offered: Mask, used: Mask) -> dict[str, Floats]:
        """The truth is that of all segments, whichever of them a method keeps."""
        before = {name: each[offered].mean(axis=0) for name, each in self.before.items()}
        return before | {
            f"{name}_after": each[used].mean(axis=0) for name, each in self.after.items()
        }


def split_by_source(recorded: Segments, clean: Segments, correction: Correction) -> Sources:
    """Put the brain's and the eyes' share of the data through a fitted correction separately."""
    parts = {
        "brain": (clean.eeg, clean.eog),
        "artifact": (recorded.eeg - clean.eeg, recorded.eog - clean.eog),
    }

    def density(eeg: Floats) -> Floats:
        return band_density(*segment_spectra(eeg, recorded.sfreq))

    return Sources(
        before={name: density(eeg) for name, (eeg, _) in parts.items()},
        after={name: density(correction.apply(*part)) for name, part in parts.items()},
    )


def score_against_truth(sources: pd.DataFrame) -> pd.DataFrame:
    """Shares of power per method, condition, band and region, from sums over people."""
    by_region = sources.assign(region=sources["channel"].map(REGION_OF))
    people = by_region.groupby([*CELL, "subject"], sort=False)[SOURCES].mean()
    cells = people.groupby(CELL, sort=False)
    total = cells.sum()
    logs = np.log(people[["measured", "brain"]])
    logs -= logs.groupby(CELL).transform("mean")
    products = logs.mul(logs["brain"], axis=0).assign(own=logs["measured"] ** 2).groupby(CELL).sum()
    return pd.DataFrame(
        {
            "artifact_left": total["artifact_after"] / total["artifact"],
            "artifact_to_brain": total["artifact_after"] / total["brain"],
            "brain_lost": 1 - total["brain_after"] / total["brain"],
            "power_error": total["measured"] / total["brain"] - 1,
            "r_truth": products["measured"] / np.sqrt(products["brain"] * products["own"]),
            "n": cells.size(),
        },
        index=total.index,
    ).reset_index()
