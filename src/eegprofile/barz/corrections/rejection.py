"""Rejection: drop every segment with eye activity, and leave the rest as it is."""

import numpy as np

from eegprofile.arrays import Mask
from eegprofile.barz.blinks import smoothed
from eegprofile.barz.corrections.base import Correction
from eegprofile.barz.corrections.eog import end_to_end, live_channels
from eegprofile.barz.segments import Segments
from eegprofile.barz.settings import BarzSettings


def rejection(segments: Segments, settings: BarzSettings) -> Correction:
    trusted = judged_by_annotations(segments, settings)
    remarks: tuple[str, ...] = ()
    if not trusted.all():
        _, remarks = live_channels(end_to_end(segments.eog[~trusted]))
    elif not segments.annotated.any():
        remarks = ("no annotation marks eye activity, so nothing is rejected",)
    detected = detect_eye_activity(segments, settings.rejection_microvolts)
    return Correction(kept=~np.where(trusted, segments.marked, detected), remarks=remarks)


def judged_by_annotations(segments: Segments, settings: BarzSettings) -> Mask:
    if settings.rejection == "auto":
        return segments.annotated
    return np.full(len(segments.eeg), settings.rejection == "annotations")


def detect_eye_activity(segments: Segments, microvolts: float) -> Mask:
    """The segments that touch a blink, or in which an EOG channel spans too much."""
    span = np.ptp(smoothed(segments.eog, segments.sfreq), axis=-1).max(axis=1)
    return segments.blinking.any(axis=1) | (span > microvolts)
