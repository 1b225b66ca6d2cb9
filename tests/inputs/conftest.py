"""Small recordings, written by other libraries (edfio, pybv, MNE) and then damaged on purpose."""

import edfio
import numpy as np
import pytest

from eegprofile.cohort.electrodes import TEN_TWENTY


@pytest.fixture
def noise():
    """Seeded white noise with an SD of 20 µV, as a row for each label."""
    generator = np.random.default_rng(7)

    def make(labels=TEN_TWENTY, seconds=4, rate=128):
        return {label: generator.normal(0, 20, seconds * rate) for label in labels}

    return make


@pytest.fixture
def edf(tmp_path):
    """Write signals as EDF, or BDF by the suffix. Each signal's rate follows from its length."""

    def write(signals, name="a.edf", unit="uV", seconds=4, annotations=None):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        is_bdf = path.suffix == ".bdf"
        signal, file = (edfio.BdfSignal, edfio.Bdf) if is_bdf else (edfio.EdfSignal, edfio.Edf)
        stored = [
            signal(values, len(values) / seconds, label=label, physical_dimension=unit)
            for label, values in signals.items()
        ]
        notes = annotations and [edfio.EdfAnnotation(*note) for note in annotations]
        file(stored, annotations=notes).write(path)
        return path

    return write


@pytest.fixture
def table(tmp_path):
    def write(content, name="table.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write
