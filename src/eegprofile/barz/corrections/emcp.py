"""Gratton and Coles' (1989) Eye Movement Correction Procedure.

EEG is regressed on VEOG and HEOG simultaneously, once inside blinks and once outside.
"""

import numpy as np

from eegprofile.arrays import Floats, Ints, Mask
from eegprofile.barz.corrections.base import CannotCorrect, Correction
from eegprofile.barz.corrections.eog import end_to_end, propagated, simultaneous_factors
from eegprofile.barz.corrections.regression import for_fitting, subtracting
from eegprofile.barz.segments import Segments
from eegprofile.barz.settings import BarzSettings


def emcp(segments: Segments, settings: BarzSettings) -> Correction:
    fitting = for_fitting(segments, settings)
    blinking = segments.blinking
    if segments.blink_count.sum() < settings.min_blinks:
        remark = f"fewer than {settings.min_blinks} blinks, so one set of factors serves throughout"
        return _one_set(fitting, "all" if blinking.any() else "movement", remark)
    blink, blink_remarks = _factors(fitting, blinking, _pieces(blinking))
    try:
        movement, remarks = _factors(fitting, ~blinking, np.indices(blinking.shape)[0])
    except CannotCorrect:
        return _one_set(
            fitting, "all", "no eye activity between blinks, so one set of factors serves"
        )
    extra = np.nan_to_num(blink) - np.nan_to_num(movement)

    def apply(eeg: Floats, eog: Floats) -> Floats:
        return eeg - propagated(movement, eog) - extra @ _blink_part(eog, blinking)

    remarks += tuple(f"within blinks, {each}" for each in blink_remarks if each not in remarks)
    return Correction(apply, factors={"blink": blink, "movement": movement}, remarks=remarks)


def _one_set(segments: Segments, artifact: str, remark: str) -> Correction:
    factors, remarks = simultaneous_factors(end_to_end(segments.eeg), end_to_end(segments.eog))
    return subtracting(factors, (*remarks, remark), artifact)


def _pieces(blinking: Mask) -> Ints:
    """A number for each blink's samples within one segment."""
    starts = np.diff(blinking, axis=1, prepend=False) & blinking
    return np.cumsum(starts).reshape(blinking.shape)


def _factors(segments: Segments, chosen: Mask, groups: Ints) -> tuple[Floats, tuple[str, ...]]:
    """Regress over the chosen samples, each group of them about its own mean."""
    if not chosen.any():
        raise CannotCorrect("no samples")
    _, starts, sizes = np.unique(groups[chosen], return_index=True, return_counts=True)

    def gathered(signal: Floats) -> Floats:
        samples = signal.swapaxes(0, 1)[:, chosen]
        return samples - np.repeat(np.add.reduceat(samples, starts, axis=1) / sizes, sizes, axis=1)

    return simultaneous_factors(gathered(segments.eeg), gathered(segments.eog))


def _blink_part(eog: Floats, blinking: Mask) -> Floats:
    """What the EOG adds, in each blink, to a straight line across it; zero elsewhere.

    The line is where the eyes were looking, and spreads by the movement factors. Switching
    factors on the whole EOG would put a step in the EEG at both ends of every blink.
    """
    part = np.zeros_like(eog)
    time = np.arange(eog.shape[-1])
    for segment in np.flatnonzero(blinking.any(axis=1)):
        outside = ~blinking[segment]
        if not outside.any():
            outside = np.isin(time, time[[0, -1]])
        for row, signal in enumerate(eog[segment]):
            part[segment, row] = signal - np.interp(time, time[outside], signal[outside])
    return part
