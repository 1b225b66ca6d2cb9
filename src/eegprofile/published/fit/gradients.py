"""Statistics with their gradients, for the fit alone: no result is ever taken from here.

Each function takes series as people × series, and returns the values and their gradients as
statistics × people × series.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from eegprofile.arrays import Floats
from eegprofile.published.fit.solver import Data, Statistics

Gradient = tuple[Floats, Floats]
Measure = Callable[[Floats], Gradient]


@dataclass(frozen=True)
class Series:
    """Weighted sums of columns of the data: `mixes[name]` is columns × series."""

    mixes: Data

    @classmethod
    def side_by_side(cls, parts: Sequence["Series"]) -> "Series":
        widths = [next(iter(part.mixes.values())).shape[1] for part in parts]
        heights = {name: len(mix) for part in parts for name, mix in part.mixes.items()}
        return cls(
            {
                name: np.hstack(
                    [
                        part.mixes.get(name, np.zeros((height, width)))
                        for part, width in zip(parts, widths, strict=True)
                    ]
                )
                for name, height in heights.items()
            }
        )

    def mixed(self, weights: Floats) -> "Series":
        return Series({name: mix @ weights for name, mix in self.mixes.items()})

    def of(self, data: Data) -> Floats:
        return np.sum([data[name] @ mix for name, mix in self.mixes.items()], axis=0)

    def statistics(self, gradient: Gradient) -> Statistics:
        """Carry a gradient in the series back to the data."""
        values, slopes = gradient
        return Statistics(values, {name: slopes @ mix.T for name, mix in self.mixes.items()})


def centred(series: Floats) -> Floats:
    return series - series.mean(axis=0)


def _one_each(values: Floats, slopes: Floats) -> Gradient:
    """Statistic i depends on series i alone."""
    return values, slopes * np.eye(len(values))[:, None, :]


def _in_pairs(values: Floats, first: Floats, second: Floats) -> Gradient:
    """Statistic i depends on series i of each half."""
    return values, np.concatenate([_one_each(values, half)[1] for half in (first, second)], axis=2)


def t_values(series: Floats) -> Gradient:
    """The one-sample t of each series."""
    people, residuals = len(series), centred(series)
    squares = (residuals**2).sum(axis=0)
    error = np.sqrt(squares / (people * (people - 1)))
    t = series.mean(axis=0) / error
    return _one_each(t, 1 / (people * error) - t * residuals / squares)


def correlations(series: Floats) -> Gradient:
    """Pearson's r of each series in the first half with its partner in the second."""
    lengths = np.linalg.norm(centred(series), axis=0)
    (x, y), (x_length, y_length) = np.hsplit(centred(series) / lengths, 2), np.split(lengths, 2)
    r = (x * y).sum(axis=0)
    return _in_pairs(r, (y - r * x) / x_length, (x - r * y) / y_length)


def percent_differences(series: Floats) -> Gradient:
    """By how many percent the mean of the second half exceeds that of the (positive) first."""
    left, right = np.split(series.mean(axis=0), 2)
    each = np.full((len(series), 1), 100 / len(series))
    return _in_pairs(100 * (right / left - 1), -each * right / left**2, each / left)


def root_f_and_epsilon(contrasts: Floats) -> Gradient:
    """√F and Greenhouse-Geisser epsilon of one effect, from its orthonormal contrasts."""
    (people, df), mean, residuals = contrasts.shape, contrasts.mean(axis=0), centred(contrasts)
    scatter = residuals.T @ residuals
    trace, squares = np.trace(scatter), (scatter**2).sum()
    root_f = np.sqrt(people * (people - 1) * (mean @ mean) / trace)
    epsilon = trace**2 / (df * squares)
    slopes = [
        root_f * (mean / (people * (mean @ mean)) - residuals / trace),
        4 * epsilon * (residuals / trace - residuals @ scatter / squares),
    ]
    return np.array([root_f, epsilon]), np.array(slopes)


def group_means(series: Floats, groups: Floats) -> Floats:
    """Each person's group mean; `groups` is people × groups of zeros and ones."""
    return (groups / groups.sum(axis=0)) @ (groups.T @ series)


def correlation_ratios(series: Floats, groups: Floats) -> Gradient:
    """η of a one-way ANOVA of each series. People in no group are left out."""
    present = groups.sum(axis=1, keepdims=True)
    residuals = present * series - group_means(series, present)
    between, total = group_means(residuals, groups), (residuals**2).sum(axis=0)
    eta = np.sqrt((between**2).sum(axis=0) / total)
    return _one_each(eta, (between / eta - eta * residuals) / total)


def multiple_r(series: Floats, criterion: Floats) -> Gradient:
    """R of the regression of the criterion on all series."""
    predictors, target = centred(series), centred(criterion) / np.linalg.norm(centred(criterion))
    coefficients = np.linalg.solve(predictors.T @ predictors, predictors.T @ target)
    fitted = predictors @ coefficients
    r = np.linalg.norm(fitted)
    return np.array([r]), np.outer(target - fitted, coefficients)[None] / r


def class_means(score: Floats, classes: Floats) -> Gradient:
    """The mean of a single series in each class."""
    shares = (classes / classes.sum(axis=0)).T
    return shares @ score[:, 0], shares[:, :, None]


def class_sds(score: Floats, classes: Floats) -> Gradient:
    """The SD of a single series in each class and, last, pooled over the classes."""
    members = np.vstack([classes.T, np.ones(len(score))])
    residuals = members * (score - group_means(score, classes))[:, 0]
    df = np.append(classes.sum(axis=0) - 1, len(score) - classes.shape[1])
    sds = np.sqrt((residuals**2).sum(axis=1) / df)
    return sds, (residuals / (df * sds)[:, None])[:, :, None]


def kurtoses(series: Floats) -> Gradient:
    """The fourth standardised moment of each series: 3 in a normal distribution."""
    sd = series.std(axis=0)
    z = centred(series) / sd
    kurtosis = (z**4).mean(axis=0)
    return _one_each(kurtosis, 4 * (centred(z**3) - kurtosis * z) / (len(series) * sd))
