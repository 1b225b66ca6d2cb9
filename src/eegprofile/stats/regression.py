"""The multiple correlation, with two estimates of what it would be in new people."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import orth

from eegprofile.arrays import Floats


class ExplainedVariance(NamedTuple):
    """R², Ezekiel's adjusted R², and 1 − PRESS / total from leaving out each row in turn."""

    plain: float
    adjusted: float
    cross_validated: float


def explained_variance(predictors: Floats, outcomes: Floats) -> ExplainedVariance:
    """With several outcomes (the indicators of a label), R² is Pillai's trace over their rank."""
    rows = len(predictors)
    centred = predictors - predictors.mean(axis=0)
    size = np.linalg.norm(centred, axis=0)
    basis = orth(centred / np.where(size > 0, size, 1), rcond=1e-10)
    target = orth(outcomes - outcomes.mean(axis=0), rcond=1e-10)
    df = rows - basis.shape[1] - 1
    if df < 1:
        return ExplainedVariance(np.nan, np.nan, np.nan)
    residuals = target - basis @ (basis.T @ target)
    leverage = 1 / rows + (basis**2).sum(axis=1, keepdims=True)
    unexplained = (residuals**2).sum() / target.shape[1]
    press = ((residuals / np.maximum(1 - leverage, 1e-12)) ** 2).sum() / target.shape[1]
    return ExplainedVariance(1 - unexplained, 1 - unexplained * (rows - 1) / df, 1 - press)
