"""From a long table to one value per person and cell, with every flaw of the design named."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import prod

import numpy as np
import pandas as pd

from eegprofile.arrays import Floats, Ints
from eegprofile.errors import InputError
from eegprofile.wording import counted, did_you_mean, listing

# Beyond this many cells for each row of the table, a "factor" is some other kind of column.
SPARSEST_DESIGN = 1000


@dataclass(frozen=True)
class Design:
    """`values` is people × the levels of each factor in turn, with NaN in empty cells."""

    values: Floats
    people: pd.Index
    levels: dict[str, pd.Index]

    def name_cell(self, cell: Iterable[int]) -> str:
        factors = zip(self.levels.items(), cell, strict=True)
        return "(" + ", ".join(f"{name}={levels[i]}" for (name, levels), i in factors) + ")"

    def name_cells(self, chosen: np.ndarray) -> str:
        return listing((self.name_cell(cell) for cell in np.argwhere(chosen)), limit=4)

    @property
    def complete(self) -> np.ndarray:
        """Which people have a value in every cell."""
        return np.isnan(self.values).reshape(len(self.people), -1).sum(axis=1) == 0


def arrange(table: pd.DataFrame, subject: str, value: str, within: Sequence[str]) -> Design:
    """People and levels are sorted, so the order of the rows cannot change a single digit."""
    _check_columns(table, [subject, value, *within])
    codes, labels = zip(*(_encode(table[name]) for name in [subject, *within]), strict=True)
    shape = tuple(len(levels) for levels in labels)
    if prod(shape) > SPARSEST_DESIGN * len(table):
        sizes = listing(f"`{name}` {n}" for name, n in zip([subject, *within], shape, strict=True))
        raise InputError(
            f"{len(table)} rows cannot fill a design with this many levels: {sizes}. "
            "Name only factors whose every level was measured in every person."
        )
    design = Design(np.full(shape, np.nan), labels[0], dict(zip(within, labels[1:], strict=True)))
    places = np.asarray(np.ravel_multi_index(codes, shape))
    _check_duplicates(design, places)
    design.values.reshape(-1)[places] = _numbers(table[value])
    return design


def _check_columns(table: pd.DataFrame, names: list[str]) -> None:
    columns = list(table.columns)
    for name in names:
        if name not in columns:
            hint = did_you_mean(str(name), map(str, columns))
            raise InputError(f"There is no column `{name}`. {hint}")
        if columns.count(name) > 1:
            raise InputError(f"Two columns are called `{name}`. Rename one.")
        if names.count(name) > 1:
            raise InputError(f"The column `{name}` is named twice. Give each column one role.")
    if table.empty:
        raise InputError("The table has no rows. It needs one for each person and cell.")


def _encode(column: pd.Series) -> tuple[Ints, pd.Index]:
    codes, labels = pd.factorize(column)
    if codes.min() < 0:
        raise InputError(
            f"`{column.name}` is empty in {_rows(codes < 0)}. Fill it in or remove the row."
        )
    order = np.argsort([str(label) for label in labels.tolist()])
    return np.argsort(order)[codes], labels[order]


def _numbers(column: pd.Series) -> Floats:
    numbers = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    wrong = ~np.isfinite(numbers) & column.notna().to_numpy()
    if wrong.any():
        raise InputError(
            f"`{column.name}` is not a finite number in {_rows(wrong)} "
            f"(`{column.iloc[wrong.argmax()]}`). Correct it, or leave it empty."
        )
    return numbers


def _check_duplicates(design: Design, places: Ints) -> None:
    counts = np.bincount(places)
    if counts.max() == 1:
        return
    first = counts.argmax()
    person, *cell = (int(i) for i in np.unravel_index(first, design.values.shape))
    raise InputError(
        f"Subject {design.people[person]} has {counts[first]} values for "
        f"{design.name_cell(cell)}, in {_rows(places == first)}; in all, the table repeats "
        f"{counted(int((counts > 1).sum()), 'cell')}. Nothing is averaged for you: remove or "
        "average the duplicate rows, or add the factor that tells them apart."
    )


def _rows(chosen: np.ndarray) -> str:
    numbers = np.flatnonzero(chosen) + 1
    return f"data row{'s' if len(numbers) > 1 else ''} {listing(numbers)}"
