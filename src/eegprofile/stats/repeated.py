"""Repeated-measures ANOVA for any number of within factors, with an epsilon for each effect.

Each factor's axis is rotated onto an orthonormal basis: the mean, then its contrasts. An effect
is then a block of the rotated array (the contrasts of its own factors, the mean of the others),
and every statistic follows from that block's mean and its scatter over people.
"""

from collections.abc import Sequence
from itertools import combinations
from math import prod
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special
from scipy.linalg import helmert

from eegprofile.arrays import Floats
from eegprofile.errors import InputError
from eegprofile.notes import Notes, reported
from eegprofile.stats.effect_sizes import omega_squared, power
from eegprofile.stats.paired import ROUNDING
from eegprofile.stats.repeated_design import Design, arrange
from eegprofile.wording import counted, listing

STEP = "anova"


class _Effect(NamedTuple):
    df1: int
    cells: int
    ss_effect: float
    ss_error: float
    epsilon: float
    log_w: float


def repeated_anova(
    table: pd.DataFrame,
    *,
    subject: str,
    value: str,
    within: Sequence[str],
    notes: Notes | None = None,
) -> pd.DataFrame:
    """Test every main effect and interaction in a long table, one row per person and cell.

    Returns one row per effect (`a`, `b`, `a:b`). `df1` and `df2` are uncorrected, `p` is
    Greenhouse-Geisser corrected, and `power` is for Ω² = 0.06. Mauchly's test is missing where
    an effect has one contrast, or as many as there are people.

    A person with an empty cell is left out and listed in `notes`, or without `notes` in a
    warning. Any other flaw of the design raises `InputError`.
    """
    within = [within] if isinstance(within, str) else list(within)
    design = arrange(table, subject, value, within)
    _check_factors(design)
    with reported(notes) as kept_notes:
        complete = _complete_people(design, kept_notes)
    return anova_of_cells(design.values[complete], within)


def anova_of_cells(values: Floats, factors: Sequence[str]) -> pd.DataFrame:
    """The same for a complete array of people × the levels of each factor in turn."""
    rotated = _rotate(values)
    floor = ROUNDING**2 * float(np.vdot(values, values))
    axes = range(len(factors))
    terms = [term for order in axes for term in combinations(axes, order + 1)]
    effects = [_measure(rotated, term, floor) for term in terms]
    names = [":".join(str(factors[axis]) for axis in term) for term in terms]
    all_error = float(((rotated - rotated.mean(axis=0)) ** 2).sum())
    return pd.DataFrame({"effect": names, **_test(effects, len(values), all_error)})


def _rotate(values: Floats) -> Floats:
    """Each product puts its axis last, so after all factors the order is as before."""
    for levels in values.shape[1:]:
        values = np.tensordot(values, helmert(levels, full=True), axes=(1, 1))
    return values


def _measure(rotated: Floats, term: tuple[int, ...], floor: float) -> _Effect:
    people, *levels = rotated.shape
    block = [slice(1, None) if axis in term else slice(1) for axis in range(len(levels))]
    contrasts = rotated[:, *block].reshape(people, -1)
    df1, cells = contrasts.shape[1], prod(levels[axis] for axis in term)
    mean = contrasts.mean(axis=0)
    residuals = contrasts - mean
    ss_effect, ss_error = people * float(mean @ mean), float(np.vdot(residuals, residuals))
    if ss_error <= floor:
        return _Effect(df1, cells, ss_effect, np.nan, np.nan, np.nan)
    return _Effect(df1, cells, ss_effect, ss_error, *_sphericity(residuals))


def _sphericity(residuals: Floats) -> tuple[float, float]:
    """Greenhouse and Geisser's epsilon and the log of Mauchly's W, from the eigenvalues."""
    df1 = residuals.shape[1]
    if df1 == 1:
        return 1.0, np.nan
    singular = np.linalg.svd(residuals, compute_uv=False)
    shares = singular**2 / (singular**2).sum()
    full_rank = df1 < len(residuals) and singular[-1] > 1e-8 * singular[0]
    return 1 / (df1 * shares @ shares), np.log(df1 * shares).sum() if full_rank else np.nan


def _test(effects: list[_Effect], people: int, all_error: float) -> dict[str, np.ndarray]:
    df1, cells, ss_effect, ss_error, epsilon, log_w = map(np.array, zip(*effects, strict=True))
    df2 = df1 * (people - 1)
    f = (ss_effect / df1) / (ss_error / df2)
    huynh_feldt = _huynh_feldt(epsilon, df1, people)
    return {
        "F": f,
        "df1": df1,
        "df2": df2,
        "epsilon_gg": epsilon,
        "p": special.fdtrc(epsilon * df1, epsilon * df2, f),
        "omega2": omega_squared(f, df1, people * cells),
        "power": power(df1, df2, people * cells, epsilon),
        "p_uncorrected": special.fdtrc(df1, df2, f),
        "epsilon_hf": huynh_feldt,
        "p_hf": special.fdtrc(huynh_feldt * df1, huynh_feldt * df2, f),
        "mauchly_w": np.exp(log_w),
        "mauchly_p": _mauchly_p(log_w, df1, people),
        "eta2_partial": ss_effect / (ss_effect + ss_error),
        "eta2_generalised": ss_effect / (ss_effect + np.where(np.isnan(f), np.nan, all_error)),
        "n": np.full(len(effects), people),
    }


def _huynh_feldt(epsilon: Floats, df1: Floats, people: int) -> Floats:
    """Capped at 1. With two people the formula is 0/0, unless there is nothing to correct."""
    if people == 2:
        return np.where(df1 == 1, epsilon, np.nan)
    above = people * df1 * epsilon - 2
    return above / np.maximum(df1 * (people - 1 - df1 * epsilon), above)


def _mauchly_p(log_w: Floats, df1: Floats, people: int) -> Floats:
    """Box's chi-square series to the second order (Anderson 2003, section 10.7.4)."""
    q = np.where(np.isnan(log_w), np.nan, df1)
    scale = people - 1 - (2 * q**2 + q + 2) / (6 * q)
    weight = (q + 2) * (q - 1) * (q - 2) * (2 * q**3 + 6 * q**2 + 3 * q + 2)
    weight /= 288 * (q * scale) ** 2
    df, chi2 = q * (q + 1) / 2 - 1, np.maximum(-scale * log_w, 0)
    first, second = special.chdtrc(df, chi2), special.chdtrc(df + 4, chi2)
    return np.clip(first + weight * (second - first), 0, 1)


def _check_factors(design: Design) -> None:
    if not design.levels:
        raise InputError("No within factor is named. Give at least one.")
    for name, levels in design.levels.items():
        if len(levels) < 2:
            raise InputError(
                f"The factor `{name}` has only one level (`{levels[0]}`). Leave it out."
            )
    unfilled = np.isfinite(design.values).sum(axis=0) == 0
    if unfilled.any():
        raise InputError(
            f"The cell {design.name_cells(unfilled)} is empty for everybody. The factors must "
            "be fully crossed: remove a level, or supply the values."
        )


def _complete_people(design: Design, notes: Notes) -> np.ndarray:
    complete = design.complete
    lacking = {
        str(design.people[person]): design.name_cells(np.isnan(design.values[person]))
        for person in np.flatnonzero(~complete)
    }
    details = [f"subject {person} lacks {cells}" for person, cells in lacking.items()]
    if complete.sum() < 2:
        raise InputError(
            f"{counted(int(complete.sum()), 'person has', 'people have')} a value in every "
            "cell, and the ANOVA needs two. Each person must be measured at every level of "
            "every factor" + (f": {listing(details, limit=3)}." if details else ".")
        )
    for person, cells in lacking.items():
        notes.exclude(person, STEP, f"no value for {cells}")
    return complete
