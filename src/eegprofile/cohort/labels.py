"""Subject ids and other labels, and when two spellings mean the same."""

import unicodedata
from collections import Counter
from collections.abc import Iterable

from eegprofile.notes import Notes
from eegprofile.wording import listing

SUBJECT_COLUMN = {
    "subject": (
        *("participant_id", "subject_id", "participant", "subj", "sub"),
        *("patient_id", "patient", "id"),
    )
}


def label_key(label: str) -> str:
    return " ".join(unicodedata.normalize("NFC", label).casefold().split())


def subject_key(subject: str) -> str:
    """`sub-01` is `01`, but `007` is not `7`."""
    return label_key(subject).removeprefix("sub-")


def one_spelling(labels: Iterable[str], what: str, notes: Notes) -> dict[str, str]:
    """Map labels that differ only in case or spacing to their commonest spelling."""
    counts = Counter(labels)
    chosen: dict[str, str] = {}
    for label, _ in counts.most_common():
        chosen.setdefault(label_key(label), label)
    spelling = {label: chosen[label_key(label)] for label in counts}
    if changed := [f"`{old}` as `{new}`" for old, new in spelling.items() if old != new]:
        notes.inform("tables", f"In {what}, read {listing(changed)}.")
    return spelling
