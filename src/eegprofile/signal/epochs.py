"""Cutting a recording into epochs, and telling the clean ones from the others."""

import numpy as np

from eegprofile.arrays import Floats, Ints, Mask, runs

FLAT_SECONDS = 0.25


def flat_samples(data: Floats, sfreq: float) -> Mask:
    """Channels × samples: the quarter-seconds in which a channel does not move at all."""
    length = max(2, round(FLAT_SECONDS * sfreq))
    count = data.shape[1] // length
    blocks = data[:, : count * length].reshape(len(data), count, length)
    still = blocks[..., 0] == blocks[..., -1]  # a cheap test first: few blocks pass it
    still[still] = np.ptp(blocks[still], axis=-1) == 0
    flat = np.zeros(data.shape, dtype=bool)
    flat[:, : count * length] = np.repeat(still, length, axis=1)
    return flat


def epoch_starts(usable: Mask, length: int) -> Ints:
    """As many epochs as fit, end to end, into each usable stretch."""
    stretches = zip(*runs(usable), strict=True)
    starts = [np.arange(start, stop - length + 1, length) for start, stop in stretches]
    return np.concatenate([np.empty(0, dtype=np.intp), *starts])


def cut(data: Floats, starts: Ints, length: int) -> Floats:
    """Channels × epochs × samples."""
    return np.stack([data[:, start : start + length] for start in starts], axis=1)


def contamination(power: Floats) -> Floats:
    """Per epoch, the largest ratio of a channel's power to that channel's median power.

    `power` is channels × epochs. Artifacts add power, and a ratio needs no unit.
    """
    return (power / np.median(power, axis=1, keepdims=True)).max(axis=0)
