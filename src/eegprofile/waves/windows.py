"""Checking a trace, and cutting its time into windows."""

import numpy as np

from eegprofile.arrays import Floats, Mask
from eegprofile.errors import InputError
from eegprofile.notes import Notes

LOWEST_RATE_HZ = 40.0  # three samples for the fastest alpha wave
SHORTEST_SECONDS = 1.0
SHORT, PARTLY_BAD, MOSTLY_BAD = "short", "partly_bad", "mostly_bad"


def checked(trace: Floats, sfreq: float, bad: Mask | None) -> tuple[Floats, Mask]:
    """One channel as floats, and its bad samples, which include the missing ones."""
    trace = np.asarray(trace, dtype=float)
    if trace.ndim != 1 or (bad is not None and np.shape(bad) != trace.shape):
        raise InputError("Give one channel, and a mask of bad samples of the same length.")
    if sfreq < LOWEST_RATE_HZ:
        raise InputError(
            f"Single waves cannot be measured at {sfreq:g} Hz. Use a channel that was sampled at "
            f"{LOWEST_RATE_HZ:g} Hz or more."
        )
    if len(trace) < SHORTEST_SECONDS * sfreq:
        raise InputError(
            f"{len(trace) / sfreq:g} s of EEG is too little: give at least {SHORTEST_SECONDS:g} s."
        )
    missing = ~np.isfinite(trace)
    return trace, missing if bad is None else missing | np.asarray(bad, dtype=bool)


def window_edges(samples: int, sfreq: float, seconds: float, *, keep_rest: bool = False) -> Floats:
    """Whole windows from the first sample. What is left is one more if asked for, or if alone."""
    total = samples / sfreq
    edges = np.arange(int((total + 0.5 / sfreq) / seconds) + 1) * float(seconds)
    has_rest = total - edges[-1] >= 0.5 / sfreq
    return np.append(edges, total) if has_rest and (keep_rest or len(edges) == 1) else edges


def note_remainder(total: float, seconds: float, step: str, notes: Notes) -> None:
    if total > seconds and round(total % seconds, 3) not in (0, seconds):
        notes.inform(step, f"What follows the last whole window of {seconds:g} s has no value.")


def integral(values: Floats | Mask, sfreq: float, edges: Floats) -> Floats:
    """The integral over time in each window; of a mask, the seconds that it marks."""
    bounds = np.rint(edges * sfreq).astype(np.intp)
    if values.dtype == bool:
        return np.diff(np.searchsorted(np.flatnonzero(values), bounds)) / sfreq
    return np.add.reduceat(values[: bounds[-1]], bounds[:-1]) / sfreq


def window_flags(bad: Mask, sfreq: float, edges: Floats, seconds: float) -> list[str]:
    """For each window, why its value rests on less than `seconds` of EEG; empty if it does not."""
    lengths = np.diff(edges)
    lost = integral(bad, sfreq, edges) / lengths
    faults = np.select([lost > 0.5, lost > 0], [MOSTLY_BAD, PARTLY_BAD], "")
    short = np.where(lengths < seconds - 0.5 / sfreq, SHORT, "")
    return ["+".join(filter(None, pair)) for pair in zip(short, faults, strict=True)]


def divided(amounts: Floats, seconds: Floats) -> Floats:
    """Per second; missing where there was no time to measure in."""
    return np.divide(amounts, seconds, out=np.full(len(amounts), np.nan), where=seconds > 0)
