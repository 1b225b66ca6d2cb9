"""Components and common factors of a correlation matrix."""

from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.optimize import minimize

from eegprofile.arrays import Floats

# The floor under a uniqueness, as in R's factanal. A solution that rests on it is a Heywood case.
LOWEST_UNIQUENESS = 0.005
ANCHORED_STARTS = 3
PARALLEL_DRAWS = 200


class Solution(NamedTuple):
    """`loadings` is variables × factors, on the correlation scale."""

    loadings: Floats
    converged: bool = True
    usual_start_misleads: bool = False

    @property
    def uniqueness(self) -> Floats:
        return 1 - (self.loadings**2).sum(axis=1)


def to_correlation(covariance: Floats) -> Floats:
    sd = np.sqrt(np.diag(covariance))
    return covariance / np.outer(sd, sd)


def principal_components(correlation: Floats) -> tuple[Floats, Floats]:
    """Eigenvalues, largest first, and the loadings of all components."""
    values, vectors = _falling_eigen(correlation)
    return values, vectors * np.sqrt(np.maximum(values, 0))


def parallel_analysis(eigenvalues: Floats, rows: int, rng: np.random.Generator) -> int:
    """Horn's (1965) rule: the leading components above the 95th centile of pure noise."""
    noise = [
        np.linalg.eigvalsh(np.corrcoef(rng.standard_normal((len(eigenvalues), rows))))[::-1]
        for _ in range(PARALLEL_DRAWS)
    ]
    return int(np.cumprod(eigenvalues > np.quantile(noise, 0.95, axis=0)).sum())


def varimax(loadings: Floats) -> Floats:
    """With Kaiser's normalisation. Factors come largest first, each summing positive."""
    rotated = loadings.copy()
    loaded = np.linalg.norm(loadings, axis=1) > 0
    if loadings.shape[1] > 1:
        from factor_analyzer import Rotator  # it imports scikit-learn, which takes a second

        rotator = Rotator("varimax", normalize=True, tol=1e-12, max_iter=2000)
        rotated[loaded] = rotator.fit_transform(loadings[loaded])
    rotated *= np.where(rotated.sum(axis=0) < 0, -1, 1)
    return rotated[:, np.argsort(-(rotated**2).sum(axis=0), kind="stable")]


def maximum_likelihood(correlation: Floats, factors: int) -> Solution:
    """The best of several starts, each followed down the exact gradient.

    With overlapping variables the likelihood has several maxima. factor_analyzer has one start
    and ends on a lower one for real EEG, so it serves as a check in the tests only.
    """
    lowest = np.log(LOWEST_UNIQUENESS)
    fits = [
        minimize(
            lambda logs: _discrepancy(correlation, factors, logs)[:2],
            start,
            jac=True,
            method="L-BFGS-B",
            bounds=[(lowest, 0)] * len(correlation),
            options={"ftol": 0, "gtol": 1e-9, "maxiter": 1000},
        )
        for start in _starts(correlation, factors)
    ]
    least = min(fit.fun for fit in fits)
    best = next(fit for fit in fits if fit.fun < least + 1e-8)
    _, gradient, loadings = _discrepancy(correlation, factors, best.x)
    converged = (np.abs(gradient[best.x > lowest + 1e-9]) < 1e-4).all()
    return Solution(varimax(loadings), bool(converged), fits[0].fun > least + 1e-3)


def _starts(correlation: Floats, factors: int) -> list[Floats]:
    """Log uniquenesses: R's usual start, then the best in which each factor is one variable."""
    size = len(correlation)
    usual = (1 - 0.5 * factors / size) / np.diag(np.linalg.inv(correlation))
    components = Solution(principal_components(correlation)[1][:, :factors]).uniqueness
    anchored = dict(_anchored(correlation, first, factors) for first in range(size))
    usual, components, *others = (
        np.log(np.clip(start, LOWEST_UNIQUENESS, 1))
        for start in (usual, components, *anchored.values())
    )
    others.sort(key=lambda logs: _discrepancy(correlation, factors, logs)[0])
    return [usual, components, *others[:ANCHORED_STARTS]]


def _anchored(correlation: Floats, first: int, count: int) -> tuple[frozenset[int], Floats]:
    """Partial out `first`, then whatever explains most of the rest; and the variances left."""
    residual, anchors, anchor = correlation, set(), first
    for _ in range(count):
        anchors.add(anchor)
        residual = (
            residual - np.outer(residual[anchor], residual[anchor]) / residual[anchor, anchor]
        )
        left = np.maximum(np.diag(residual), LOWEST_UNIQUENESS)
        cost = np.log(np.maximum(left - residual**2 / left[:, None], LOWEST_UNIQUENESS)).sum(axis=1)
        cost[list(anchors)] = np.inf
        anchor = int(cost.argmin())
    return frozenset(anchors), np.diag(residual)


def _discrepancy(
    correlation: Floats, factors: int, log_uniqueness: Floats
) -> tuple[float, Floats, Floats]:
    """Jöreskog's (1967) fit function of the uniquenesses, its gradient, and the best loadings."""
    scale = np.exp(log_uniqueness / 2)
    values, vectors = _falling_eigen(correlation / np.outer(scale, scale))
    common = np.where(np.arange(len(values)) < factors, np.maximum(values - 1, 0), 0)
    left = values - common
    loadings = scale[:, None] * (vectors * np.sqrt(common))[:, :factors]
    return float((left - np.log(left) - 1).sum()), vectors**2 @ (1 - left), loadings


def joreskog(correlation: Floats, factors: int) -> Solution:
    """Jöreskog's (1963) solution, in which uniquenesses are proportional to 1 / diag(R⁻¹).

    Scaled by diag(R⁻¹)^½ all have one uniqueness, the mean of the eigenvalues left over.
    """
    scale = np.sqrt(np.diag(np.linalg.inv(correlation)))
    values, vectors = _falling_eigen(correlation * np.outer(scale, scale))
    common = np.maximum(values[:factors] - values[factors:].mean(), 0)
    return Solution(varimax(vectors[:, :factors] * np.sqrt(common) / scale[:, None]))


def model_df(variables: int, factors: int) -> int:
    """Negative where the model has more unknowns than the matrix has entries."""
    if factors >= variables:
        return -1
    return ((variables - factors) ** 2 - variables - factors) // 2


def fit_statistics(correlation: Floats, loadings: Floats, df: int) -> dict[str, float]:
    """Sampling adequacy, sphericity and fit, for a matrix with `df` degrees of freedom.

    Both χ² use Bartlett's corrections, with `df` in the place of N − 1.
    """
    size, factors = loadings.shape
    off_diagonal = ~np.eye(size, dtype=bool)
    plain = (correlation[off_diagonal] ** 2).sum()
    partial = (to_correlation(np.linalg.inv(correlation))[off_diagonal] ** 2).sum()
    sphericity = -(df - (2 * size + 5) / 6) * np.linalg.slogdet(correlation)[1]
    fitted = np.where(off_diagonal, loadings @ loadings.T, 1)
    ratio = np.linalg.solve(fitted, correlation)
    discrepancy = np.trace(ratio) - np.linalg.slogdet(ratio)[1] - size
    chi2 = max(0.0, (df - (2 * size + 5) / 6 - 2 * factors / 3) * discrepancy)
    left = model_df(size, factors)
    return {
        "kmo": plain / (plain + partial),
        "bartlett_chi2": sphericity,
        "bartlett_df": size * (size - 1) // 2,
        "bartlett_p": special.chdtrc(size * (size - 1) // 2, sphericity),
        "chi2": chi2,
        "df": left,
        "p": special.chdtrc(left, chi2) if left else np.nan,
        "rmsea": np.sqrt(max(0, chi2 - left) / (left * df)) if left else np.nan,
        "rmsr": np.sqrt(((correlation - fitted)[off_diagonal] ** 2).mean()),
    }


def _falling_eigen(matrix: Floats) -> tuple[Floats, Floats]:
    values, vectors = np.linalg.eigh(matrix)
    return values[::-1], vectors[:, ::-1]
