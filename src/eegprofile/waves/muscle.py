"""Bursts of muscle activity, which give away the slow swings of a moving sleeper.

The detector and its figures are those of Brunner et al. (1996), J Sleep Res 5, 155-164.
"""

import numpy as np
import pandas as pd

from eegprofile.arrays import Floats, Mask
from eegprofile.signal.spectra import in_band, periodogram

BAND_HZ = (26.25, 32.0)
BLOCK_SECONDS = 4
BACKGROUND_SECONDS = 180
FACTOR = 4
# Ours, in µV²: against a background without noise, anything at all would be a burst.
FLOOR_POWER = 1.0


def can_show_muscle(sfreq: float) -> bool:
    return sfreq / 2 >= BAND_HZ[1]


def muscle_bursts(trace: Floats, sfreq: float, bad: Mask) -> Mask:
    """The samples of each block whose fast activity far exceeds the median of the blocks nearby."""
    length = round(BLOCK_SECONDS * sfreq)
    whole = len(trace) // length * length
    if not whole or not can_show_muscle(sfreq):
        return np.zeros(len(trace), dtype=bool)
    frequencies, density = periodogram(trace[:whole].reshape(-1, length), sfreq, BAND_HZ[1])
    power = density[:, in_band(frequencies, *BAND_HZ)].sum(axis=1) * frequencies[1]
    usable = pd.Series(power).mask(bad[:whole].reshape(-1, length).any(axis=1))
    nearby = usable.rolling(BACKGROUND_SECONDS // BLOCK_SECONDS, center=True, min_periods=1)
    is_burst = (power > FACTOR * nearby.median().to_numpy()) & (power > FLOOR_POWER)
    return np.pad(np.repeat(is_burst, length), (0, len(trace) - whole), mode="edge")
