"""Statistical reanalysis of quantitative EEG.

The names in `__all__` are the public library; docs/library.md shows them at work. Each is
imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from eegprofile.api.barz import barz_power as barz_power
    from eegprofile.api.blom import ChainResult as ChainResult
    from eegprofile.api.blom import blom_chain as blom_chain
    from eegprofile.api.blom import blom_features as blom_features
    from eegprofile.api.blom import score_features as score_features
    from eegprofile.api.blom import score_recording as score_recording
    from eegprofile.barz.statistics import compare_methods as compare_methods
    from eegprofile.blom.norms_file import Norms as Norms
    from eegprofile.blom.score_cohort import ScoreResult as ScoreResult
    from eegprofile.cohort.features import read_features as read_features
    from eegprofile.cohort.participants import read_participants as read_participants
    from eegprofile.cohort.readers import read_derivations as read_derivations
    from eegprofile.cohort.readers import read_recording as read_recording
    from eegprofile.errors import AnalysisStopped as AnalysisStopped
    from eegprofile.errors import InputError as InputError
    from eegprofile.notes import Notes as Notes
    from eegprofile.published.audit.statistics import audit_statistics as audit_statistics
    from eegprofile.published.blom_norms import load_norms as load_norms
    from eegprofile.published.printed import printed_table as printed_table
    from eegprofile.stats.repeated import repeated_anova as repeated_anova
    from eegprofile.waves.filter_bank import band_integrals as band_integrals
    from eegprofile.waves.filter_bank import remove_band as remove_band
    from eegprofile.waves.indices import wave_indices as wave_indices
    from eegprofile.waves.stages import score_sleep as score_sleep
    from eegprofile.waves.tachogram import alpha_tachogram as alpha_tachogram
    from eegprofile.waves.transients import filter_transients as filter_transients

__version__ = "0.1.0"
_HOMES = {
    "AnalysisStopped": "errors",
    "ChainResult": "api.blom",
    "InputError": "errors",
    "Norms": "blom.norms_file",
    "Notes": "notes",
    "ScoreResult": "blom.score_cohort",
    "alpha_tachogram": "waves.tachogram",
    "audit_statistics": "published.audit.statistics",
    "band_integrals": "waves.filter_bank",
    "barz_power": "api.barz",
    "blom_chain": "api.blom",
    "blom_features": "api.blom",
    "compare_methods": "barz.statistics",
    "filter_transients": "waves.transients",
    "load_norms": "published.blom_norms",
    "printed_table": "published.printed",
    "read_derivations": "cohort.readers",
    "read_features": "cohort.features",
    "read_participants": "cohort.participants",
    "read_recording": "cohort.readers",
    "remove_band": "waves.filter_bank",
    "repeated_anova": "stats.repeated",
    "score_features": "api.blom",
    "score_recording": "api.blom",
    "score_sleep": "waves.stages",
    "wave_indices": "waves.indices",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'eegprofile' has no attribute '{name}'")
    return getattr(import_module(f"eegprofile.{_HOMES[name]}"), name)
