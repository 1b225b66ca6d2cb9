"""What Blom's rules find in a cohort when neither Table 7 nor Table 9 is held fixed."""

import pandas as pd

from eegprofile.blom.classes import Sample
from eegprofile.blom.combine import combines_in
from eegprofile.blom.combines import find_combines
from eegprofile.blom.factors import analyse_factors
from eegprofile.blom.regression import BLOMS_CHOICE
from eegprofile.blom.settings import BlomSettings
from eegprofile.notes import Notes


def unaided(selected: Sample, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The combines, and the groups of those in montage III, under the default settings."""
    defaults, notes = BlomSettings(), Notes()  # these notes are about a run that goes no further
    combines = find_combines(selected.features, defaults, seed, notes)
    carried = combines_in(combines[combines["montage"] == BLOMS_CHOICE])
    return combines, analyse_factors(selected, carried, defaults, notes).groups
