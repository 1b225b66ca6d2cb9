"""Hays' omega squared, and the power to find an effect of a given size."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from eegprofile.arrays import Floats

ALPHA = 0.05
MEDIUM_EFFECT = 0.06  # Cohen (1988)


def omega_squared(f: ArrayLike, df1: ArrayLike, observations: ArrayLike) -> Floats:
    """ω² = df1(F − 1) / (df1(F − 1) + N), floored at 0.

    N is the number of people times the number of cells of the effect. For a paired t test,
    F = t², df1 = 1 and N = 2n.
    """
    excess = np.maximum(np.multiply(df1, np.subtract(f, 1.0)), 0.0)
    return excess / (excess + np.asarray(observations, dtype=float))


def power(
    df1: ArrayLike, df2: ArrayLike, observations: ArrayLike, epsilon: ArrayLike = 1.0
) -> Floats:
    """The chance of p < .05 if the true Ω² is 0.06.

    The noncentrality N Ω² / (1 − Ω²) is the one that `omega_squared` estimates. Epsilon scales
    it and both degrees of freedom (Muller and Barton 1989).
    """
    df1, df2 = np.multiply(df1, epsilon), np.multiply(df2, epsilon)
    noncentrality = np.multiply(observations, epsilon) * MEDIUM_EFFECT / (1 - MEDIUM_EFFECT)
    critical = special.fdtri(df1, df2, 1 - ALPHA)
    # Far out in the tail SciPy gives NaN in place of 0.
    missed = special.ncfdtr(df1, df2, noncentrality, critical)
    return np.where(np.isnan(missed) & (noncentrality > df1 * critical), 1.0, 1 - missed)
