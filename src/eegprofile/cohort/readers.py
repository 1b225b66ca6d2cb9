"""Read a recording of any format: microvolts, canonical names, and faults marked as bad."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from eegprofile.cohort.bids import read_events, sidecar
from eegprofile.cohort.electrodes import canonical
from eegprofile.cohort.formats.brainvision import open_brainvision
from eegprofile.cohort.formats.edf import open_edf
from eegprofile.cohort.formats.source import Source
from eegprofile.cohort.formats.through_mne import open_through_mne
from eegprofile.cohort.header import Header, describe
from eegprofile.cohort.recording import Annotation, Recording
from eegprofile.cohort.samples import load_channels
from eegprofile.errors import InputError

_OPENERS = {
    ".edf": open_edf,
    ".bdf": open_edf,
    ".rec": open_edf,
    ".vhdr": open_brainvision,
    ".set": open_through_mne,
    ".fif": open_through_mne,
    ".fif.gz": open_through_mne,
}
RECORDING_SUFFIXES = tuple(_OPENERS)
_HEADER_BESIDE = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".dat": ".vhdr", ".fdt": ".set"}


def read_header(path: Path, *, unit: str | None = None, bad_channels: Sequence[str] = ()) -> Header:
    """Describe a recording without reading its samples. Bad channels count as absent."""
    return describe(Path(path), open_source(path), unit, bad_channels)


def read_annotations(path: Path) -> tuple[Annotation, ...]:
    """The annotations in a file and in its BIDS events table, without reading the samples."""
    return _annotations(Path(path), open_source(path))


def read_recording(
    path: Path,
    *,
    unit: str | None = None,
    channels: Sequence[str] | None = None,
    bad_channels: Sequence[str] = (),
) -> Recording:
    """Read the given channels, or else every usable one.

    10-20 sites come against one common reference, so they may be subtracted from each other.
    `unit` is for files that state none. A channel that was asked for and is bad, flat or
    absent raises InputError.
    """
    return _read(Path(path), channels, unit, bad_channels, any_ear=False)


def read_derivations(
    path: Path,
    derivations: Sequence[str],
    *,
    unit: str | None = None,
    bad_channels: Sequence[str] = (),
) -> Recording:
    """Read stored channels or differences `A-B`, from a referential or a bipolar file."""
    return _read(Path(path), derivations, unit, bad_channels, any_ear=True)


def opened_files(path: Path) -> list[Path]:
    """Every file whose content decides what is read from this recording."""
    files = [path] if _OPENERS.get(path.suffix.lower()) is open_edf else open_source(path).files
    events = sidecar(path, "events")
    return [*files, *([events] if events else [])]


def open_source(path: Path) -> Source:
    path = Path(path)
    suffix = next((end for end in _OPENERS if path.name.lower().endswith(end)), None)
    if suffix is None:
        beside = _HEADER_BESIDE.get(path.suffix.lower())
        remedy = f"Name its {beside} file instead" if beside else "Convert it to EDF"
        raise InputError(f"{path}: recordings are read from {', '.join(_OPENERS)}. {remedy}.")
    try:
        path.stat()
        return _OPENERS[suffix](path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path and the file.") from error


def _read(
    path: Path,
    wanted: Sequence[str] | None,
    unit: str | None,
    bad_channels: Sequence[str],
    any_ear: bool,
) -> Recording:
    source = open_source(path)
    header = describe(path, source, unit, bad_channels)
    if wanted is None:
        recording = load_channels(source, header, range(len(header.stored)), unit, strict=False)
    else:
        recording = _derive(source, header, wanted, unit, any_ear)
    return replace(recording, annotations=_annotations(path, source) + recording.annotations)


def _derive(
    source: Source, header: Header, wanted: Sequence[str], unit: str | None, any_ear: bool
) -> Recording:
    if not wanted:
        raise InputError(f"{header.path}: no channel was asked for.")
    recipes = [header.weights(name, any_ear=any_ear) for name in wanted]
    needed = list(dict.fromkeys(position for recipe in recipes for position in recipe))
    stored = load_channels(source, header, needed, unit, strict=True)
    names = tuple(canonical(name) for name in wanted)
    if recipes == [{position: 1} for position in needed]:
        return replace(stored, channels=names)
    data = np.zeros((len(names), stored.data.shape[1]))
    for row, recipe in zip(data, recipes, strict=True):
        for position, sign in recipe.items():
            row += sign * stored.data[needed.index(position)]
    return replace(stored, data=data, channels=names)


def _annotations(path: Path, source: Source) -> tuple[Annotation, ...]:
    """An event that a BIDS table repeats from the file counts once."""
    events = read_events(path)
    listed = {(round(event.onset, 2), event.label) for event in events}
    own = [
        note for note in source.annotations() if (round(note.onset, 2), note.label) not in listed
    ]
    return tuple(sorted([*own, *events], key=lambda note: note.onset))
