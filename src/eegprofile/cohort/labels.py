"""Subject ids and other labels, and when two spellings mean the same."""

import re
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


_OUR_WORDS = re.compile(
    r"(?:delta|theta|alpha|beta|gamma)\w*|total|activity|mobility|complexity|closed|open|rejection|emcp",
    re.IGNORECASE,
)
_MONTAGE_NUMBERS = ("I", "II", "III", "IV")


def familiar(label: str) -> str:
    """Words that the analyses look for by themselves, in their case: `THETA` is `theta`."""
    if label.upper() in _MONTAGE_NUMBERS:
        return label.upper()
    return label.lower() if _OUR_WORDS.fullmatch(label) else label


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
