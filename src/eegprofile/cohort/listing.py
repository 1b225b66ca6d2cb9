"""The recordings of a cohort, from a table, a folder or a BIDS root."""

import os
import re
import unicodedata
from collections import Counter
from pathlib import Path

from eegprofile.cohort import bids
from eegprofile.cohort.grid import read_grid
from eegprofile.cohort.labels import SUBJECT_COLUMN, one_spelling
from eegprofile.cohort.readers import RECORDING_SUFFIXES
from eegprofile.cohort.recording import RecordingEntry
from eegprofile.errors import InputError
from eegprofile.notes import Notes
from eegprofile.wording import listing

_STEP = "recordings"
_COLUMNS = SUBJECT_COLUMN | {
    "path": ("file", "filename", "file_path", "recording"),
    "condition": (),
    "hypnogram": (),
    "bad_channels": ("bads",),
}
_NOT_RAW_DATA = ("derivatives", "sourcedata", "code", "__MACOSX")
_HYPNOGRAM = re.compile(r"[-_ .]hypnogram$", re.IGNORECASE)


def list_recordings(path: Path, notes: Notes) -> list[RecordingEntry]:
    """Sorted by subject and condition, with absolute paths. No recording is opened."""
    path = Path(path).absolute()
    if path.is_dir():
        entries = _from_folder(path, notes)
    elif path.name.lower().endswith(RECORDING_SUFFIXES) and path.exists():
        entries = [RecordingEntry(stem(path), path)]
    else:
        entries = _from_table(path, notes)
    if not entries:
        raise InputError(
            f"{path}: found no recordings ({', '.join(RECORDING_SUFFIXES)}). Name a folder that "
            "holds them, or a table with the columns subject and path."
        )
    return sorted(entries, key=lambda entry: (entry.subject, entry.condition, entry.path))


def stem(path: Path) -> str:
    """A file's name without its format: `anna_raw.fif.gz` is `anna`."""
    name = re.sub(r"(?:[-_](?:raw|eeg))?\.fif(?:\.gz)?$|\.\w+$", "", path.name, flags=re.IGNORECASE)
    return unicodedata.normalize("NFC", name).strip()


def files_under(folder: Path) -> list[Path]:
    """Every file below a folder, without hidden files and derived data."""
    found, visited = [], set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        if (real := Path(parent).resolve()) in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(n for n in folders if not n.startswith(".") and n not in _NOT_RAW_DATA)
        found += [Path(parent, name) for name in names if not name.startswith((".", "~$"))]
    return sorted(found)


def _from_folder(folder: Path, notes: Notes) -> list[RecordingEntry]:
    files = files_under(folder)
    hypnograms = {
        (file.parent, _HYPNOGRAM.sub("", stem(file))): file
        for file in files
        if _HYPNOGRAM.search(stem(file))
    }
    recordings = [
        file
        for file in files
        if file.name.lower().endswith(RECORDING_SUFFIXES) and not _HYPNOGRAM.search(stem(file))
    ]
    in_bids = [file for file in recordings if bids.entities(file)]
    if in_bids and (
        len(in_bids) == len(recordings) or (folder / "dataset_description.json").exists()
    ):
        if others := sorted(set(recordings) - set(in_bids)):
            names = listing(file.name for file in others)
            notes.warn(_STEP, f"Not named as BIDS EEG files, and so not used: {names}.")
        return _from_bids(in_bids)
    return [
        RecordingEntry(subject, file, condition, hypnograms.get((file.parent, stem(file))))
        for file, (subject, condition) in zip(recordings, _names(folder, recordings), strict=True)
    ]


def _names(folder: Path, files: list[Path]) -> list[tuple[str, str]]:
    """Subject and condition. A file is named after its subject, unless names repeat.

    Then the more varied of folder and name is the subject: `anna/closed.edf`, `closed/anna.edf`.
    """
    stems = [stem(file) for file in files]
    if len(set(stems)) == len(stems):
        return [(name, "") for name in stems]
    parents = ["_".join(file.parent.relative_to(folder).parts) for file in files]
    pairs = list(zip(stems, parents, strict=True))
    twins = (
        [file.name for file, pair in zip(files, pairs, strict=True) if pairs.count(pair) > 1]
        if len(set(pairs)) < len(pairs)
        else []
    )
    if twins or "" in parents or len(set(parents)) == len(set(stems)):
        repeated = twins or [name for name, count in Counter(stems).items() if count > 1]
        raise InputError(
            f"{folder}: the file names do not tell whose recording each is ({listing(repeated)}). "
            "List them in a table with the columns subject, path and condition."
        )
    return pairs if len(set(stems)) > len(set(parents)) else [pair[::-1] for pair in pairs]


def _from_bids(files: list[Path]) -> list[RecordingEntry]:
    """The condition is the task, with session, run and the like where a person has several."""
    named = [bids.entities(file) for file in files]
    keys = dict.fromkeys(
        key for entities in named for key in entities if key not in ("sub", "task")
    )
    people = len({entities["sub"] for entities in named})
    tasks = len({(entities["sub"], entities.get("task")) for entities in named})
    telling = [
        key
        for key in keys
        if len({(e["sub"], e.get("task"), e.get(key)) for e in named}) > max(tasks, people)
    ]
    return [
        RecordingEntry(
            subject=f"sub-{entities['sub']}",
            path=file,
            condition="_".join(
                [
                    entities.get("task", ""),
                    *(f"{k}-{entities[k]}" for k in telling if k in entities),
                ]
            ).strip("_"),
            bad_channels=bids.read_bad_channels(file),
        )
        for file, entities in zip(files, named, strict=True)
    ]


def _from_table(path: Path, notes: Notes) -> list[RecordingEntry]:
    grid = read_grid(path, notes, _COLUMNS, required=["subject", "path"])
    subjects = one_spelling(grid.columns["subject"], f"column `subject` of {path.name}", notes)
    conditions = one_spelling(grid.cells("condition"), f"column `condition` of {path.name}", notes)
    optional = (grid.cells(name) for name in ("path", "condition", "hypnogram", "bad_channels"))
    entries = []
    for line, subject, file, condition, hypnogram, bad in zip(
        grid.lines, grid.columns["subject"], *optional, strict=True
    ):
        if not subject:
            raise InputError(f"{path}, line {line}: the subject is empty. Fill it in.")
        if not file:
            notes.exclude(subject, _STEP, f"Line {line} of {path.name} gives no path.")
            continue
        recording = _locate(path.parent, file)
        listed = [name.strip() for name in re.split(r"[+,;]|\s(?!\S*-)", bad) if name.strip()]
        entries.append(
            RecordingEntry(
                subject=subjects[subject],
                path=recording,
                condition=conditions[condition],
                hypnogram=_locate(path.parent, hypnogram) if hypnogram else None,
                bad_channels=(*listed, *bids.read_bad_channels(recording)),
            )
        )
    if len(unique := list(dict.fromkeys(entries))) < len(entries):
        repeated = [entry.subject for entry, count in Counter(entries).items() if count > 1]
        notes.warn(_STEP, f"{path.name} repeats the row of {listing(repeated)}: each counts once.")
    return unique


def _locate(folder: Path, written: str) -> Path:
    """Tables travel: Windows writes backslashes, and macOS stores accents decomposed."""
    slashed = written.replace("\\", "/")
    spellings = (written, slashed, unicodedata.normalize("NFD", slashed))
    candidates = [folder / os.path.expanduser(spelling) for spelling in spellings]  # noqa: PTH111
    return next((file for file in candidates if os.path.lexists(file)), candidates[1])
