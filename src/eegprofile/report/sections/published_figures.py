"""Blom's Figures 4 and 5."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegprofile.report.style import COLOURS, panels

SIDE_STEP_YEARS = 0.12  # keeps the two sets of bars apart


def norm_figure(name: str, printed: pd.DataFrame, rebuilt: pd.DataFrame) -> Figure:
    """Blom takes the pooled SD for the standard error of every class (his section 3.5.3.2)."""
    figure, (axes,) = panels(height=3.4, width=7)
    for table, shift, style in (
        (printed, 0, {"label": "as printed", "fmt": "o-", "color": COLOURS[0]}),
        (
            rebuilt,
            SIDE_STEP_YEARS,
            {"label": "reconstructed cohort", "fmt": "s", "color": COLOURS[1], "mfc": "white"},
        ),
    ):
        own = table[(table["process_variable"] == name) & (table["side"] == "both")]
        error = 2 * own["pooled_sd"] / np.sqrt(own["n"])
        axes.errorbar(own["age"] + shift, own["mean"], error, capsize=3, markersize=5, **style)
    axes.set(xlabel="Age (years)", ylabel=f"{name}, mean ± 2 SEM", xticks=range(5, 14))
    axes.legend()
    return figure
