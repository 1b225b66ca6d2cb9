"""Statistical reanalysis of quantitative EEG.

The names in `__all__` are the public library; docs/library.md shows them at work. Most are
imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from eegprofile.errors import InputError
from eegprofile.notes import Notes

if TYPE_CHECKING:
    from eegprofile.api import (
        blom_chain,
        blom_features,
        load_norms,
        score_features,
        score_recording,
    )

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Notes",
    "blom_chain",
    "blom_features",
    "load_norms",
    "score_features",
    "score_recording",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'eegprofile' has no attribute '{name}'")
    return getattr(import_module("eegprofile.api"), name)
