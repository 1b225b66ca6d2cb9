"""Steps 2 to 6 in one call, for resampling and for use as a library."""

from typing import NamedTuple

import pandas as pd

from eegprofile.blom.classes import Sample
from eegprofile.blom.combine import Combine, Printed, combines_in
from eegprofile.blom.combines import find_combines, fixed_combines
from eegprofile.blom.factors import FactorAnalysis, analyse_factors
from eegprofile.blom.features import Features
from eegprofile.blom.regression import choose_montage, regress
from eegprofile.blom.selection import select_variables, selected_sample
from eegprofile.blom.settings import BlomSettings
from eegprofile.blom.weights import weigh
from eegprofile.errors import InputError
from eegprofile.notes import Notes
from eegprofile.stats.oneway import oneway_anova


class Reduction(NamedTuple):
    selection: pd.DataFrame
    sample: Sample
    combines: pd.DataFrame
    regression: pd.DataFrame
    factors: FactorAnalysis
    weights: pd.DataFrame


def reduce(
    sample: Sample, settings: BlomSettings, printed: Printed, seed: int, notes: Notes
) -> Reduction:
    """After a step that stops, the later tables are empty and `notes` says why."""
    selection = selection_step(sample, settings, notes)
    sample = selected_sample(sample, selection["variable"][selection["selected"]].tolist(), notes)
    combines = combines_step(sample.features, settings, printed, seed, notes)
    regression = regress(sample, combines, notes)
    factors = factors_step(sample, combines, regression, settings, printed, notes)
    weights = weigh(sample, factors.groups, settings.factor_method, notes)
    return Reduction(selection, sample, combines, regression, factors, weights)


def selection_step(sample: Sample, settings: BlomSettings, notes: Notes) -> pd.DataFrame:
    tests = sample.features.column_table()
    if not sample.can_be_compared:
        return select_variables(sample, tests.head(0), settings, notes)
    p = oneway_anova(sample.features.values, sample.group).p
    return select_variables(sample, tests.assign(p=p), settings, notes)


def combines_step(
    features: Features, settings: BlomSettings, printed: Printed, seed: int, notes: Notes
) -> pd.DataFrame:
    if settings.combines == "published":
        return fixed_combines(features, printed.combines, notes)
    return find_combines(features, settings, seed, notes)


def factors_step(
    sample: Sample,
    combines: pd.DataFrame,
    regression: pd.DataFrame,
    settings: BlomSettings,
    printed: Printed,
    notes: Notes,
) -> FactorAnalysis:
    montage = choose_montage(regression, settings.montage)
    groups: list[list[Combine]] | None = None
    if settings.groups == "published" and montage:
        if montage != "III":
            raise InputError("`blom.groups: published` needs montage III, which the data lack.")
        by_name = printed.weights.assign(montage=montage).groupby("process_variable")
        groups = [combines_in(own) for _, own in by_name]
    carried = combines_in(combines[combines["montage"] == montage])
    return analyse_factors(sample, carried, settings, notes, groups)
