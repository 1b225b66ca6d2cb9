"""Expected values: pingouin, SciPy, statsmodels and scikit-learn, as each test says."""

import numpy as np
import pandas as pd
import pingouin
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.linear_model import LinearRegression
from sklearn.metrics import adjusted_rand_score
from sklearn.model_selection import LeaveOneOut, cross_val_predict
from statsmodels.formula.api import ols
from statsmodels.multivariate.cancorr import CanCorr
from statsmodels.stats.multitest import multipletests

from eegprofile.stats.growth import fit_growth_curve
from eegprofile.stats.multiplicity import false_discovery, holm
from eegprofile.stats.oneway import brown_forsythe, interaction, oneway_anova
from eegprofile.stats.regression import explained_variance
from eegprofile.stats.similarity import adjusted_rand_index


@pytest.fixture
def unbalanced():
    rng = np.random.default_rng(0)
    group, sex = rng.integers(0, 4, 70), rng.integers(0, 2, 70)
    values = rng.normal(1e4 + 0.3 * group * sex, 1, (3, 70)).T
    values[rng.random(values.shape) < 0.15] = np.nan
    frames = [pd.DataFrame({"y": y, "group": group, "sex": sex}).dropna() for y in values.T]
    return values, group, sex, frames


def test_oneway_equals_pingouin_with_gaps(unbalanced):
    values, group, _, frames = unbalanced
    for ours, frame in zip(np.transpose(oneway_anova(values, group)), frames, strict=True):
        theirs = pingouin.anova(frame, "y", "group").iloc[0]
        np.testing.assert_allclose(ours, theirs[["F", "ddof1", "ddof2", "p_unc"]].astype(float))


def test_brown_forsythe_equals_scipy(unbalanced):
    values, group, _, frames = unbalanced
    expected = [
        stats.levene(*(y for _, y in frame.groupby("group")["y"])).pvalue for frame in frames
    ]
    np.testing.assert_allclose(brown_forsythe(values, group).p, expected)


def test_interaction_equals_statsmodels(unbalanced):
    values, group, sex, frames = unbalanced
    tables = [sm.stats.anova_lm(ols("y ~ C(group) * C(sex)", frame).fit()) for frame in frames]
    expected = [table.iloc[2][["F", "PR(>F)"]] for table in tables]
    test = interaction(values, group, sex)
    np.testing.assert_allclose(np.column_stack([test.F, test.p]), expected, rtol=1e-7)


def test_a_constant_or_empty_column_has_no_f():
    values = np.column_stack([np.full(9, 0.1), np.full(9, np.nan)])
    assert np.isnan(oneway_anova(values, np.arange(9) % 3).F).all()


@pytest.mark.parametrize("size", [1, 5, 200])
def test_adjusted_p_equal_statsmodels(size):
    p = (np.random.default_rng(size).random(size) ** 4).round(4)  # with ties and zeros
    for ours, method in ((holm, "holm"), (false_discovery, "fdr_bh")):
        np.testing.assert_allclose(
            ours([np.nan, *p]), [np.nan, *multipletests(p, method=method)[1]]
        )


def test_regression_equals_statsmodels_and_leave_one_out():
    rng = np.random.default_rng(1)
    x = rng.normal(size=(40, 4))
    y = x @ [1, 0.5, 0, 0] + rng.normal(size=40)
    fit = sm.OLS(y, sm.add_constant(x)).fit()
    held_out = cross_val_predict(LinearRegression(), x, y, cv=LeaveOneOut())
    expected = fit.rsquared, fit.rsquared_adj, 1 - ((y - held_out) ** 2).sum() / fit.centered_tss
    assert explained_variance(x, y[:, None]) == pytest.approx(expected)
    assert np.isnan(explained_variance(x[:5], y[:5, None])).all()


def test_r_for_a_label_is_the_mean_squared_canonical_correlation():
    rng = np.random.default_rng(2)
    indicators = np.eye(3)[np.arange(60) % 3]
    x = rng.normal(size=(60, 3)) + indicators
    expected = (CanCorr(indicators[:, 1:], x).cancorr ** 2).mean()
    assert explained_variance(x, indicators).plain == pytest.approx(expected)


def test_a_growth_curve_recovers_a_planted_mean_and_spread():
    rng, grid = np.random.default_rng(3), np.linspace(6, 17, 12)
    x = rng.uniform(5, 18, 4000)
    curve = fit_growth_curve(x, rng.normal(-3 * np.log(x), np.exp(0.06 * (x - 10))), grid)
    np.testing.assert_allclose(curve.mean, -3 * np.log(grid), atol=0.12)
    np.testing.assert_allclose(curve.sd, np.exp(0.06 * (grid - 10)), rtol=0.05)


def test_a_straight_growth_curve_is_statsmodels_line():
    x = np.linspace(5, 18, 100)
    y = -0.4 * x + (-1) ** np.arange(100)
    fit, curve = sm.OLS(y, sm.add_constant(x)).fit(), fit_growth_curve(x, y, x)
    np.testing.assert_allclose(curve.mean, fit.fittedvalues)
    np.testing.assert_allclose(curve.sd, np.sqrt(fit.scale))


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1, max_size=12))
def test_the_adjusted_rand_index_equals_scikit_learn(labels):
    first, second = zip(*labels, strict=True)
    assert adjusted_rand_index(first, second) == pytest.approx(
        adjusted_rand_score(first, second), abs=1e-12
    )
