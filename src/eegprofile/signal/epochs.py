"""Cutting a recording into epochs, and telling the clean ones from the others."""

import numpy as np

from eegprofile.arrays import Floats, Ints, Mask, runs


def epoch_starts(usable: Mask, length: int) -> Ints:
    """As many epochs as fit, end to end, into each usable stretch."""
    stretches = zip(*runs(usable), strict=True)
    starts = [np.arange(start, stop - length + 1, length) for start, stop in stretches]
    return np.concatenate([np.empty(0, dtype=np.intp), *starts])


def contamination(power: Floats) -> Floats:
    """Per epoch, the largest ratio of a channel's power to that channel's median power.

    `power` is channels × epochs. Artifacts add power, and a ratio needs no unit.
    """
    return (power / np.median(power, axis=1, keepdims=True)).max(axis=0)
