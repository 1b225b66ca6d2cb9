"""Stretches of one stored signal that hold no EEG: gaps, flat lines and clipping."""

import numpy as np

from eegprofile.arrays import Floats, Ints, Mask
from eegprofile.cohort.recording import Annotation

FLAT_SECONDS = 1.0
CLIPPED_SECONDS = 0.02
_CLIPPED_SAMPLES = 3


def fill_gaps(signal: Floats, sfreq: float) -> list[Annotation]:
    """Bridge missing samples in place with a straight line, which filters bear best."""
    missing = ~np.isfinite(signal)
    if not missing.any():
        return []
    present = np.flatnonzero(~missing)
    if len(present):
        signal[missing] = np.interp(np.flatnonzero(missing), present, signal[present])
    else:
        signal[:] = 0.0
    return _annotations(*_runs(missing), sfreq, "BAD_gap")


def find_plateaus(signal: Floats, sfreq: float) -> list[Annotation]:
    """A second of one value is flat; a shorter plateau at the signal's extreme is clipping."""
    repeats = signal[1:] == signal[:-1]
    if not (repeats[1:] & repeats[:-1]).any():
        return []
    starts, stops = _runs(repeats)
    stops = stops + 1
    flat = stops - starts >= max(FLAT_SECONDS * sfreq, _CLIPPED_SAMPLES)
    clipped = ~flat & (stops - starts >= max(CLIPPED_SECONDS * sfreq, _CLIPPED_SAMPLES))
    if clipped.any():
        clipped &= (signal[starts] == signal.max()) | (signal[starts] == signal.min())
    if clipped.any():
        clipped &= _is_abrupt(signal, starts, stops)
    return [
        *_annotations(starts[flat], stops[flat], sfreq, "BAD_flat"),
        *_annotations(starts[clipped], stops[clipped], sfreq, "BAD_clipped"),
    ]


def _is_abrupt(signal: Floats, starts: Ints, stops: Ints) -> Mask:
    """A slow crest that rounding has levelled is left in steps of one count; a rail is not."""
    steps = np.abs(np.diff(signal, prepend=signal[0], append=signal[-1]))
    return np.maximum(steps[starts], steps[stops]) > 2.5 * steps[steps > 0].min()


def _runs(mask: Mask) -> tuple[Ints, Ints]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def _annotations(starts: Ints, stops: Ints, sfreq: float, label: str) -> list[Annotation]:
    return [
        Annotation(start / sfreq, (stop - start) / sfreq, label)
        for start, stop in zip(starts.tolist(), stops.tolist(), strict=True)
    ]
