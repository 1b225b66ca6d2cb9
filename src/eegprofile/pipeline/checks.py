"""Does each analysis fit its cohort? Asked of the config, the tables and the files' headers.

Where a job makes the same check, the job's own function is called, so that the two agree.
"""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from eegprofile.barz.checks import recording_problems
from eegprofile.barz.design import BANDS
from eegprofile.barz.layout import power_from_features
from eegprofile.barz.settings import BarzSettings
from eegprofile.blom.classes import classify, criterion_column
from eegprofile.blom.compatibility import acquisition_for, comparable
from eegprofile.blom.conditions import Condition, entries_in_condition
from eegprofile.blom.features import Column, Features
from eegprofile.blom.from_tables import from_table
from eegprofile.blom.montages import choose_montages
from eegprofile.blom.score_settings import ScoreSettings
from eegprofile.blom.settings import BlomSettings
from eegprofile.blom.variables import HIGHEST_HZ, VARIABLES
from eegprofile.cohort.features import read_features
from eegprofile.cohort.header import Header
from eegprofile.cohort.hypnograms import read_hypnogram
from eegprofile.cohort.labels import label_key
from eegprofile.cohort.participants import match_participants, numbers_expected, read_participants
from eegprofile.cohort.recording import RecordingEntry
from eegprofile.errors import InputError
from eegprofile.pipeline.blom_steps import can_form_in, condition_of
from eegprofile.pipeline.inspection import Inspection, require_rate, require_seconds
from eegprofile.published.blom_norms import load_norms
from eegprofile.waves.channels import analyser_channels, index_channels, sleep_channel
from eegprofile.waves.settings import AnalysersSettings, SleepSettings, WavesSettings
from eegprofile.waves.windows import LOWEST_RATE_HZ, SHORTEST_SECONDS
from eegprofile.wording import did_you_mean

WaveSettings = WavesSettings | SleepSettings | AnalysersSettings


def check_analysis(check: Inspection) -> None:
    settings = check.analysis.settings
    with check.problems.collecting():
        if isinstance(settings, BlomSettings):
            _check_blom(check, settings)
        elif isinstance(settings, ScoreSettings):
            _check_score(check, settings)
        elif isinstance(settings, BarzSettings):
            _check_barz(check, settings)
        elif isinstance(settings, WaveSettings):
            _check_waves(check, settings)


def _check_blom(check: Inspection, settings: BlomSettings) -> None:
    cohort, condition = check.cohort, Condition(settings.condition)
    subjects = [entry.subject for entry in cohort.recordings]
    if cohort.recordings:
        variables = [*VARIABLES, *settings.extra_variables]
        _check_names(check, "variables", settings.variables or (), variables)
        with check.problems.collecting():
            montages = choose_montages(settings.montages, can_form_in(cohort), check.notes)
            _check_montage(check, settings, montages)
        seconds = min(settings.min_epochs, settings.epochs) * settings.epoch_seconds
        subjects = _check_spectral_recordings(check, condition, seconds) or subjects
    elif cohort.spectra or cohort.features:
        with check.problems.collecting():
            features, _ = from_table(
                cohort.spectra, cohort.features, condition, settings.montages, check.notes
            )
            subjects = features.subjects
            _check_names(check, "variables", settings.variables or (), features.variables)
            _check_montage(check, settings, features.montages)
    if (participants := _participants(check, settings.criterion, subjects)) is None or not subjects:
        return
    anyone = Features(subjects, [Column("", "", "")], np.zeros((len(subjects), 1)))
    classify(anyone, participants, settings, check.notes)


def _check_score(check: Inspection, settings: ScoreSettings) -> None:
    if check.plan.makes(settings.norms):
        return  # there is nothing to compare with until this run has fitted them
    cohort, norms = check.cohort, load_norms(settings.norms)
    fitted = norms.acquisition
    condition = Condition(settings.condition, fitted.condition)
    subjects = [entry.subject for entry in cohort.recordings]
    with check.problems.collecting():
        if cohort.recordings:
            _check_spectral_recordings(check, condition, fitted.min_epochs * fitted.epoch_seconds)
            acquisition_for(norms, can_form_in(cohort), check.notes)
        elif cohort.spectra or cohort.features:
            table = from_table(cohort.spectra, cohort.features, condition, None, check.notes)
            subjects = comparable(*table, norms, check.notes).subjects
    _participants(check, norms.criterion, subjects)


def _check_spectral_recordings(check: Inspection, wanted: Condition, seconds: float) -> list[str]:
    """Returns the subjects whose recording passes."""

    def judge(entry: RecordingEntry, header: Header) -> None:
        require_rate(header, header.sites, 2 * HIGHEST_HZ)
        require_seconds(header, seconds, "`min_epochs` epochs")

    with check.problems.collecting():
        condition = condition_of(check.cohort, wanted)
        entries = entries_in_condition(check.cohort.recordings, condition, check.notes)
        if wanted.wanted and not condition:
            check.conditions("condition", [wanted.wanted], annotated=True)
        return [entry.subject for entry in check.each_recording(entries, judge)]
    return []


def _participants(check: Inspection, criterion: str, subjects: list[str]) -> pd.DataFrame | None:
    """None where there is no table to read yet, or where its problems have been listed."""
    path = check.cohort.participants
    if path is None:
        raise InputError(
            f"`{check.analysis.kind}` needs a `participants` table with the columns subject and "
            f"{criterion}."
        )
    if check.cohort.built_by or not path.exists():
        return None
    participants, known = read_participants(path, check.notes), len(check.problems)
    with check.problems.collecting():
        numbers_expected(criterion_column(participants, criterion), path)
    with check.problems.collecting():
        match_participants(subjects, participants, check.notes)
    return participants if len(check.problems) == known else None


def _check_montage(check: Inspection, settings: BlomSettings, montages: Collection[str]) -> None:
    if settings.montage:
        _check_names(check, "montage", [settings.montage], [*montages, "best"])


def _check_names(check: Inspection, key: str, named: Sequence[str], known: Sequence[str]) -> None:
    for name in named:
        if label_key(name) not in map(label_key, known):
            check.complain(key, f"the data have no `{name}`. {did_you_mean(name, known)}")


def _check_barz(check: Inspection, settings: BarzSettings) -> None:
    cohort = check.cohort
    if cohort.spectra:
        raise InputError("`barz` needs `recordings` or `features`: spectra hold no eye channels.")
    if cohort.features:
        features = read_features(cohort.features, check.notes)
        power_from_features(features, check.notes, settings.methods, settings.conditions)
    if not cohort.recordings:
        return

    def judge(entry: RecordingEntry, header: Header) -> None:
        require_rate(header, header.sites, 2 * max(high for _, high in BANDS.values()))
        require_seconds(header, settings.segment_seconds, "a segment")

    check.problems.extend(recording_problems(settings, list(check.headers.values()), cohort.sites))
    check.conditions("conditions", settings.conditions or (), annotated=True)
    check.each_recording(cohort.recordings, judge)


def _check_waves(check: Inspection, settings: WaveSettings) -> None:
    cohort = check.cohort
    if cohort.spectra or cohort.features:
        raise InputError(f"`{check.analysis.kind}` measures single waves: it needs `recordings`.")
    indices = isinstance(settings, WavesSettings)

    def judge(entry: RecordingEntry, header: Header) -> None:
        channels = _wave_channels(settings, header)
        formable = [name for name in channels if header.can_form(name)]
        # The indices go on with the channels that a recording has.
        require_rate(header, formable if indices and formable else channels, LOWEST_RATE_HZ)
        require_seconds(header, SHORTEST_SECONDS, "a wave's measurement")
        if isinstance(settings, SleepSettings) and entry.hypnogram:
            read_hypnogram(entry.hypnogram)

    if isinstance(settings, WavesSettings) and check.headers:
        for name in settings.channels:
            if not any(header.can_form(name) for header in check.headers.values()):
                check.complain("channels", next(iter(check.headers.values())).why_not(name))
    check.conditions("conditions", settings.conditions, annotated=indices)
    wanted = {label_key(name) for name in settings.conditions}
    chosen = [entry for entry in cohort.recordings if label_key(entry.condition) in wanted]
    check.each_recording(chosen or cohort.recordings, judge)


def _wave_channels(settings: WaveSettings, header: Header) -> Sequence[str]:
    if isinstance(settings, SleepSettings):
        return [settings.channel or sleep_channel(header)]
    default = index_channels if isinstance(settings, WavesSettings) else analyser_channels
    return settings.channels or default(header)
