"""Tapered periodograms and the power in a band."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from eegprofile.arrays import Floats, Mask

TAPERED_SHARE = 0.1
# Bin frequencies carry rounding error, which must not move a bin across a band's edge.
EDGE_TOLERANCE_HZ = 1e-6


def taper(length: int) -> Floats:
    """A cosine ramp over 10% at each end: the periodic Tukey window with alpha 0.2."""
    position = np.arange(length) / length
    ramp = np.minimum(position, 1 - position) / TAPERED_SHARE
    return np.where(ramp < 1, (1 - np.cos(np.pi * ramp)) / 2, 1.0)


def fourier(
    epochs: Floats, sfreq: float, highest_hz: float = np.inf
) -> tuple[Floats, NDArray[np.complex128]]:
    """Frequencies and coefficients along the last axis, after removing the mean and tapering.

    The squared magnitude is the one-sided density in µV²/Hz, so a sine of amplitude A has a
    power of A²/2. The coefficients are linear in the signal: derivations can be formed from them.
    """
    window, frequencies, scale = _transform(epochs.shape[-1], sfreq, highest_hz)
    centred = epochs - epochs.mean(axis=-1, keepdims=True)
    centred *= window
    return frequencies.copy(), np.fft.rfft(centred)[..., : len(frequencies)] * scale


@lru_cache
def _transform(length: int, sfreq: float, highest_hz: float) -> tuple[Floats, Floats, Floats]:
    window = taper(length)
    bins = np.arange(length // 2 + 1)
    bins = bins[bins * sfreq / length <= highest_hz + EDGE_TOLERANCE_HZ]
    sides = np.where((bins == 0) | (2 * bins == length), 1, 2)
    return window, bins * sfreq / length, np.sqrt(sides / (sfreq * (window**2).sum()))


def periodogram(epochs: Floats, sfreq: float, highest_hz: float = np.inf) -> tuple[Floats, Floats]:
    """Frequencies and the density of each epoch in µV²/Hz."""
    frequencies, coefficients = fourier(epochs, sfreq, highest_hz)
    return frequencies, coefficients.real**2 + coefficients.imag**2


def in_band(frequencies: Floats, low: float, high: float) -> Mask:
    """The bins of the half-open band [low, high)."""
    return (frequencies >= low - EDGE_TOLERANCE_HZ) & (frequencies < high - EDGE_TOLERANCE_HZ)
