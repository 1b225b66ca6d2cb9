"""Adjusted p-values. A missing p stays missing and does not count as a test.

Written out because importing statsmodels would cost each job more than its analysis; the tests
compare both with it.
"""

import numpy as np
from numpy.typing import ArrayLike

from eegprofile.arrays import Floats, Ints


def holm(p: ArrayLike) -> Floats:
    """Holm's (1979) step-down adjustment, which controls the familywise error."""
    adjusted, order = _rising(p)
    tests_left = np.arange(len(order), 0, -1)
    adjusted[order] = np.maximum.accumulate(adjusted[order] * tests_left)
    return np.minimum(adjusted, 1)


def false_discovery(p: ArrayLike) -> Floats:
    """Benjamini and Hochberg's (1995) adjustment, which controls the false discovery rate."""
    adjusted, order = _rising(p)
    scaled = adjusted[order] * len(order) / np.arange(1, len(order) + 1)
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return np.minimum(adjusted, 1)


def _rising(p: ArrayLike) -> tuple[Floats, Ints]:
    values = np.array(p, dtype=float)
    return values, np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
