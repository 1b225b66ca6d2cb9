"""Telling whether an input has changed."""

import hashlib
from pathlib import Path

from eegprofile.cohort.recording import RecordingEntry

COMPANIONS = {".vhdr": (".eeg", ".dat", ".vmrk"), ".set": (".fdt",)}


def files_of(entry: RecordingEntry) -> list[Path]:
    """Every file that reading this entry opens."""
    beside = [entry.path.with_suffix(end) for end in COMPANIONS.get(entry.path.suffix.lower(), ())]
    paths = [entry.path, *beside, *([entry.hypnogram] if entry.hypnogram else [])]
    return [path for path in paths if path.is_file()]


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def stamp(path: Path) -> tuple[int, int, int]:
    """Stands in for a recording's checksum. The change time catches a copy that kept its date."""
    status = path.stat()
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


def digest(content: object) -> str:
    return hashlib.sha256(repr(content).encode()).hexdigest()[:16]
