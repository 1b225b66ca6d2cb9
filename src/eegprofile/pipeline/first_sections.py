"""Which analyses a first config turns on, and with which settings."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd
import yaml

from eegprofile.blom.montages import MONTAGES
from eegprofile.blom.settings import BlomSettings
from eegprofile.blom.variables import HIGHEST_HZ
from eegprofile.cohort.discovery import annotation_labels, spread
from eegprofile.cohort.electrodes import is_scalp
from eegprofile.cohort.hypnograms import read_hypnogram
from eegprofile.cohort.labels import subject_key
from eegprofile.cohort.recording import RecordingEntry
from eegprofile.cohort.survey import Survey
from eegprofile.errors import InputError
from eegprofile.signal.montages import formable
from eegprofile.wording import listing

SMALLEST_CLASS = 8
MOST_CLASSES = 8
FEWEST_PEOPLE = 6
_CLOSED = re.compile(r"closed|(?<![a-z])(?:ec|restec)(?![a-z])", re.IGNORECASE)
_EOG = {
    "veog": re.compile(r"v.?eog|eog.?v", re.IGNORECASE),
    "heog": re.compile(r"h.?eog|eog.?h", re.IGNORECASE),
}


def line(key: str, value: object, comment: str = "") -> str:
    """One line of YAML. Whatever a path or a label holds, it stays that text."""
    flow = yaml.safe_dump(
        [value], default_flow_style=True, allow_unicode=True, width=10**6, sort_keys=False
    )
    return f"{key}: {flow.strip()[1:-1]}" + (f"  # {' '.join(comment.split())}" if comment else "")


def sections_for_recordings(found: Survey, people: pd.DataFrame | None) -> list[str]:
    """Blom's chain if the data allow it; else the analysis that asks least of them."""
    entries = found.usable
    people = _with_data(people, (entry.subject for entry in entries))
    obstacle = _obstacle_in_people(people) or _obstacle_in_recordings(found)
    scored = any(entry.hypnogram for entry in entries)
    if obstacle or people is None:
        lines = ["", f"# blom: {{}}  # is off, because {obstacle}"]
    else:
        conditions = [entry.condition for entry in entries]
        lines = ["", "blom:", *_criterion(people), *(_condition(conditions) or _annotated(found))]
        lines += _own_montage(found)
    named = [name for name in found.channels if is_scalp(name)] or not found.channels
    waves = {} if named else {"channels": list(found.channels[:1])}
    return [
        *lines,
        "",
        _switch(scored, line("sleep", _sleep(entries), "delta waves in each epoch of sleep")),
        _switch(
            bool(obstacle) and not scored, line("waves", waves, "wave, alpha and delta indices")
        ),
        *_barz(found),
    ]


def sections_for_table(rows: pd.DataFrame, people: pd.DataFrame | None) -> list[str]:
    if "method" in rows and rows["method"].nunique() > 1:
        return ["", line("barz", {}, "compares the table's methods")]
    people = _with_data(people, rows["subject"].unique())
    if (obstacle := _obstacle_in_people(people)) or people is None:
        raise InputError(f"Blom's chain cannot run on this table, because {obstacle}.")
    conditions = rows.drop_duplicates(["subject", "condition"])["condition"]
    return ["", "blom:", *_criterion(people), *_condition(conditions)]


def _switch(on: bool, text: str) -> str:
    return text if on else f"# {text}"


def _with_data(people: pd.DataFrame | None, subjects: Iterable[str]) -> pd.DataFrame | None:
    if people is None:
        return None
    return people[people["subject"].map(subject_key).isin(set(map(subject_key, subjects)))]


def _obstacle_in_people(people: pd.DataFrame | None) -> str:
    if people is None:
        return "no participants table was found: name one with --participants"
    if people.empty:
        return "no id of the participants table is in the data"
    if len(people) < FEWEST_PEOPLE:
        return f"it needs at least {FEWEST_PEOPLE} people"
    return "" if _criteria(people) else "no participants column tells classes of people apart"


def _obstacle_in_recordings(found: Survey) -> str:
    headers, defaults = found.headers.values(), BlomSettings.model_validate({})
    needed = defaults.min_epochs * defaults.epoch_seconds
    if np.median([header.sfreq for header in headers]) < 2 * HIGHEST_HZ:
        return f"the sampling rate is below {2 * HIGHEST_HZ:g} Hz"
    if np.median([header.seconds for header in headers]) < needed:
        return f"the recordings are under {needed:g} s: lower `min_epochs` or `epoch_seconds`"
    if not _allows_a_montage(found) and len(_scalp_channels(found)) < 2:
        return "the recordings share too few named scalp channels: name some in `montages`"
    return ""


def _allows_a_montage(found: Survey) -> bool:
    can_form = formable(found.sites, found.can_form)
    return any(all(map(can_form, montage)) for montage in MONTAGES.values())


def _scalp_channels(found: Survey) -> list[str]:
    return list(found.sites) or list(filter(is_scalp, found.channels))


def _own_montage(found: Survey) -> list[str]:
    if _allows_a_montage(found):
        return []
    return [line("  montages", {"own": _scalp_channels(found)}, "Blom's need more sites")]


def _criteria(people: pd.DataFrame) -> list[str]:
    """The columns that could form classes: age first, then groups, and sex last."""

    def forms_classes(values: pd.Series) -> bool:
        sizes = values.value_counts()
        is_number = pd.api.types.is_numeric_dtype(values)
        return len(sizes) > 1 and (is_number or (len(sizes) <= MOST_CLASSES and sizes.max() > 1))

    order = {"age": 0, "group": 1, "diagnosis": 1, "sex": 3}
    names = [name for name in people.columns.drop("subject") if forms_classes(people[name])]
    return sorted(names, key=lambda name: order.get(name.lower(), 2))


def _criterion(people: pd.DataFrame) -> list[str]:
    first, *others = _criteria(people)
    lines = [line("  criterion", first, f"or: {listing(others)}" if others else "")]
    if pd.api.types.is_numeric_dtype(people[first]) and (cuts := _cuts(people[first].dropna())):
        lines.append(line("  classes", cuts, "cut points that give classes of about equal size"))
    return lines


def _cuts(values: pd.Series) -> list[float]:
    """Empty where whole numbers already give a few classes of a useful size."""
    sizes = np.floor(values).value_counts()
    if len(sizes) > 1 and sizes.min() >= SMALLEST_CLASS:
        return []
    classes = int(np.clip(len(values) // (2 * SMALLEST_CLASS), 2, MOST_CLASSES))
    quantiles = np.quantile(values, np.arange(1, classes) / classes, method="higher")
    rounded = np.round(quantiles) if len(sizes) >= classes else quantiles
    cuts = sorted({float(cut) for cut in rounded if values.min() < cut <= values.max()})
    cuts = cuts or [float(values[values > values.min()].min())]
    return [int(cut) if cut.is_integer() else cut for cut in cuts]


def _condition(conditions: Iterable[str]) -> list[str]:
    """Eyes closed, as in Blom's study, or else the commonest."""
    names = [name for name, _ in Counter(conditions).most_common() if name]
    if len(names) < 2:
        return []
    chosen, *others = sorted(names, key=lambda name: not _CLOSED.search(name))
    return [line("  condition", chosen, f"or: {listing(others)}")]


def _annotated(found: Survey) -> list[str]:
    """A hint only: whether an annotation is a condition is for the user to say."""
    labels = sorted(filter(_CLOSED.search, annotation_labels(found.usable)))
    comment = "use only the stretches so annotated"
    return [line("  # condition", label, comment) for label in labels[:1]]


def _sleep(entries: Sequence[RecordingEntry]) -> dict[str, int]:
    """Epochs of 20 s, where the hypnograms fit those better than the default's 30 s."""
    durations: list[float] = []
    for path in spread([entry.hypnogram for entry in entries if entry.hypnogram], 10):
        with suppress(InputError):  # the check of the config reports it
            durations += list(read_hypnogram(path)["duration"])
    fitting = {epoch: sum(duration % epoch == 0 for duration in durations) for epoch in (20, 30)}
    return {"epoch_seconds": 20} if fitting[20] > fitting[30] else {}


def _barz(found: Survey) -> Sequence[str]:
    eog = {key: next(filter(name.search, found.channels), None) for key, name in _EOG.items()}
    if eog["veog"] is None:
        return []
    has_ears = found.can_form("A1") and found.can_form("A2")
    settings = eog if has_ears else eog | {"reference": "as_recorded"}
    return [_switch(False, line("barz", settings, "compares ways to remove eye artifacts"))]
