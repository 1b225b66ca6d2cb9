"""What every simulator offers, and the pieces that they share."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

import numpy as np

from eegprofile.arrays import Floats
from eegprofile.cohort.recording import RecordingEntry
from eegprofile.files import write_table

if TYPE_CHECKING:
    import pandas as pd


class Simulator(Protocol):
    """A module of this package. Its cohort can be listed before it is written."""

    PEOPLE: int
    CHANNELS: tuple[str, ...]

    def entries(self, folder: Path, people: int) -> list[RecordingEntry]: ...

    def write(self, folder: Path, people: int, seed: int) -> None: ...


def simulator(name: str) -> Simulator:
    module: Simulator = import_module(f"eegprofile.cohort.simulate.{name}")
    return module


def write_tables(folder: Path, entries: list[RecordingEntry], participants: "pd.DataFrame") -> None:
    """Write the two tables that make the folder an ordinary cohort, labelled as simulated."""
    import pandas as pd

    rows = [
        {
            "subject": entry.subject,
            "path": entry.path.name,
            "condition": entry.condition or None,
            "hypnogram": entry.hypnogram.name if entry.hypnogram else None,
        }
        for entry in entries
    ]
    write_table(folder / "recordings.tsv", pd.DataFrame(rows).dropna(axis=1, how="all"))
    write_table(folder / "participants.tsv", participants.assign(origin="simulated"))


def coloured_noise(
    rng: np.random.Generator, density: Callable[[Floats], Floats], samples: int, sfreq: float
) -> Floats:
    """Gaussian noise whose one-sided density (µV²/Hz) is `density(frequencies)`, row by row."""
    target = density(np.fft.rfftfreq(samples, 1 / sfreq))
    coefficients = rng.standard_normal(target.shape) + 1j * rng.standard_normal(target.shape)
    coefficients[..., 0] = 0
    return np.fft.irfft(coefficients * np.sqrt(target * sfreq * samples / 4), samples)
