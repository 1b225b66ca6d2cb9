"""The columns that say whose value a row holds, shared by spectra and features tables."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from eegprofile.cohort.electrodes import canonical
from eegprofile.cohort.labels import SUBJECT_COLUMN, familiar, one_spelling
from eegprofile.cohort.tables import require_filled
from eegprofile.notes import Notes

KEY_COLUMNS = SUBJECT_COLUMN | {"condition": (), "channel": ("electrode", "derivation", "ch_name")}
_NEVER_EMPTY = ("subject", "channel", "variable")


def read_keys(table: pd.DataFrame, names: Sequence[str], path: Path, notes: Notes) -> pd.DataFrame:
    """Each label in one spelling, channels by their canonical names, and absent keys as ""."""
    keys = {}
    for name in names:
        if name not in table:
            keys[name] = pd.Series("", index=table.index, dtype="str")
            continue
        if name in _NEVER_EMPTY:
            require_filled(table[name], path)
        cells = table[name].fillna("")
        if name == "channel":
            cells = cells.map({label: canonical(label) for label in cells.unique()})
        elif name != "subject":
            cells = cells.map({label: familiar(label) for label in cells.unique()})
        spelling = one_spelling(cells.tolist(), f"column `{name}` of {path.name}", notes)
        keys[name] = cells.map(spelling).astype("str")
    return pd.DataFrame(keys)
