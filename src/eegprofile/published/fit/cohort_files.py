"""Writing a fitted cohort so that it cannot be taken for data."""

from pathlib import Path

import pandas as pd

from eegprofile.files import write_table


def write_reconstructed(table: pd.DataFrame, *paths: Path) -> None:
    """Any run that reads the `origin` column passes the label on to its results."""
    for path in paths:
        write_table(path, table.assign(origin="reconstructed"))
