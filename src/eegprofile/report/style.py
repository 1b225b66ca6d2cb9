"""One look for all figures, in colours that colour-blind readers can tell apart."""

from math import ceil
from pathlib import Path

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, NullFormatter

from eegprofile.files import atomic

# Okabe and Ito's palette.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#F0E442")
GREY = "#8a8a8a"
SEQUENTIAL = "cividis"
DIVERGING = "RdBu_r"
WIDTH_INCHES = 9.0
STAMP_INCHES = 0.17

STYLE = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "figure.constrained_layout.h_pad": 0.07,  # browsers set text a little wider
    "figure.constrained_layout.w_pad": 0.07,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 9,
    "legend.frameon": False,
    "savefig.dpi": 130,
    "svg.fonttype": "none",
    "svg.hashsalt": "eegprofile",  # the same figure gives the same bytes
    "text.parse_math": False,  # a dollar sign in a user's label is a dollar sign
}


def panels(
    count: int = 1,
    columns: int | None = None,
    *,
    height: float = 3.0,
    width: float = WIDTH_INCHES,
    sharex: bool = False,
    sharey: bool = False,
) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels, row by row; `height` is that of one row, in inches."""
    mpl.rcParams.update(STYLE)  # type: ignore[arg-type]
    columns = columns or count
    rows = ceil(count / columns)
    figure = Figure(figsize=(width, rows * height), layout="constrained")
    axes = list(figure.subplots(rows, columns, sharex=sharex, sharey=sharey, squeeze=False).flat)
    for unused in axes[count:]:
        unused.remove()
    return figure, axes[:count]


def plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis 0.1, 1, 10; its default labels need the maths parser."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def save_svg(figure: Figure, path: Path, stamp: str = "") -> None:
    if stamp:
        strip = STAMP_INCHES / figure.get_figheight()
        figure.set_layout_engine("constrained", rect=(0, strip, 1, 1 - strip))
        figure.text(0.995, 0.1 * strip, stamp, ha="right", va="bottom", color=COLOURS[1])
    with atomic(path) as partial:
        figure.savefig(partial, metadata={"Date": None, "Creator": None})
