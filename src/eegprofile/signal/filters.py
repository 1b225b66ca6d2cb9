"""Filters for one trace that leave every wave where it was."""

from functools import lru_cache

import numpy as np
from scipy import ndimage, signal

from eegprofile.arrays import Floats, Mask

# Run forwards and backwards, this order passes 99.98% an octave inside the edge.
STEEP_ORDER = 6
# An octave below the slowest wave that any method here counts.
DRIFT_HZ = 0.25
# Cycles of a filter's lowest edge that it is given to settle before the trace starts.
SETTLING_CYCLES = 8
# An excerpt that is filtered with this much around it shows no edge that the trace does not have.
MARGIN_SECONDS = SETTLING_CYCLES / DRIFT_HZ

SPIKE_WINDOW_SECONDS = 0.12  # a running median ignores what is under half as wide, as a QRS is
SPIKE_FOOT_SECONDS = 0.02  # cut out on either side of what stands out
SPIKE_FLOOR_UV = 10.0  # more than that median shaves off the crest of a 200 µV wave of 2 Hz
SPIKE_FACTOR = 4.0  # of the mean deviation nearby; a steady rhythm peaks at π/2 of it


def low_pass(trace: Floats, sfreq: float, high: float, order: int = STEEP_ORDER) -> Floats:
    """What is slower than `high`; the trace itself if it is sampled too slowly to hold more."""
    if high >= sfreq / 2:
        return trace
    sections = _butterworth(order, high, "lowpass", sfreq)
    return signal.sosfiltfilt(sections, trace, padlen=_padding(trace, sfreq, high))


def high_pass(trace: Floats, sfreq: float, low: float) -> Floats:
    """What is faster than `low`. An offset or a straight drift vanishes, even at the ends."""
    sections = _butterworth(STEEP_ORDER, low, "highpass", sfreq)
    # Mirroring keeps the baseline level across an end; point reflection would put a step there.
    return signal.sosfiltfilt(
        sections, _without_trend(trace), padtype="even", padlen=_padding(trace, sfreq, low)
    )


def thinned(trace: Floats, sfreq: float, at_least: float) -> tuple[Floats, float]:
    """The trace at the lowest whole fraction of its rate that is `at_least`, and that rate.

    The short filter is flat for slow waves, and stops what would alias into them.
    """
    factor = int(sfreq // at_least)
    if factor < 2:
        return trace, sfreq
    taps = signal.firwin(6 * factor + 1, 1 / factor, window=("kaiser", 7))
    return signal.resample_poly(trace, 1, factor, window=taps, padtype="edge"), sfreq / factor


def band_pass(trace: Floats, sfreq: float, low: float, high: float, order: int) -> Floats:
    """A Butterworth band run both ways: no delay, and half the amplitude at its edges."""
    sections = _butterworth(order, (low, high), "bandpass", sfreq)
    padding = _padding(trace, sfreq, min(low, high - low))
    return signal.sosfiltfilt(sections, _without_trend(trace), padtype="even", padlen=padding)


def band_gain(frequencies: Floats, sfreq: float, low: float, high: float, order: int) -> Floats:
    """The share of a sine's amplitude that `band_pass` lets through."""
    sections = _butterworth(order, (low, high), "bandpass", sfreq)
    return np.abs(signal.sosfreqz(sections, worN=frequencies, fs=sfreq)[1]) ** 2


def without_spikes(trace: Floats, sfreq: float) -> Floats:
    """Cut out brief lone spikes, such as the ECG's, which a low-pass would only smear out."""
    half = round(SPIKE_WINDOW_SECONDS * sfreq / 2)
    deviation = np.abs(trace - ndimage.uniform_filter1d(trace, 2 * half + 1))
    usual = ndimage.uniform_filter1d(deviation, round(sfreq))
    suspects = np.flatnonzero((deviation > SPIKE_FLOOR_UV) & (deviation > SPIKE_FACTOR * usual))
    # A spike moves the mean of its neighbours too, but not their median.
    around = trace.take(suspects[:, None] + np.arange(-half, half + 1), mode="clip")
    tips = suspects[np.abs(trace[suspects] - np.median(around, axis=1)) > SPIKE_FLOOR_UV]
    foot = round(SPIKE_FOOT_SECONDS * sfreq)
    is_spike = np.zeros(len(trace), dtype=bool)
    is_spike.put(tips[:, None] + np.arange(-foot, foot + 1), True, mode="clip")
    return bridged(trace, is_spike)


def bridged(trace: Floats, bad: Mask) -> Floats:
    """Draw a straight line through bad stretches, so that no filter spreads them into good ones."""
    if not bad.any():
        return trace
    if bad.all():
        return np.zeros_like(trace)
    mended = trace.copy()
    beside = np.flatnonzero(~bad & (np.roll(bad, 1) | np.roll(bad, -1)))
    mended[bad] = np.interp(np.flatnonzero(bad), beside, trace[beside])
    return mended


@lru_cache(maxsize=256)  # designing a filter takes longer than running it over a minute of EEG
def _butterworth(order: int, edges: float | tuple[float, float], kind: str, sfreq: float) -> Floats:
    return signal.butter(order, edges, kind, fs=sfreq, output="sos")


def _padding(trace: Floats, sfreq: float, edge: float) -> int:
    return min(len(trace) - 1, round(SETTLING_CYCLES * sfreq / edge))


def _without_trend(trace: Floats) -> Floats:
    """As `scipy.signal.detrend`, in a fraction of the memory that it takes for a whole night."""
    line = np.linspace(-1, 1, len(trace))
    line *= (line * trace).sum() / (line * line).sum()
    line += trace.mean()
    return trace - line
