"""Array types for signatures, and the runs of a mask."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]


def runs(marked: Mask) -> tuple[Ints, Ints]:
    """Where each run of true values starts, and where it stops (exclusive)."""
    changes = np.flatnonzero(np.diff(marked, prepend=False, append=False))
    return changes[::2], changes[1::2]
