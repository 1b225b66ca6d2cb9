"""What the scripts of `blom` and `score` share."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from eegprofile.blom.acquisition import Acquisition
from eegprofile.blom.classes import Sample
from eegprofile.blom.conditions import Condition, entries_in_condition
from eegprofile.blom.features import Features
from eegprofile.blom.measure import ExtraVariables, measure_file, to_features
from eegprofile.blom.montages import choose_montages
from eegprofile.blom.norms_file import Norms, read_norms
from eegprofile.blom.quality import comment_on_quality, quality_table, spectrum_table
from eegprofile.blom.settings import BlomSettings
from eegprofile.cohort.amplitude import screen_amplitudes
from eegprofile.cohort.participants import read_participants
from eegprofile.errors import InputError
from eegprofile.notes import Notes
from eegprofile.pipeline.cohort import Cohort
from eegprofile.pipeline.step import Step
from eegprofile.published.blom_norms import load_norms
from eegprofile.signal.montages import formable


def can_form_in(cohort: Cohort) -> Callable[[str], bool]:
    if cohort.survey:
        return formable(cohort.sites, cohort.survey.can_form)
    return formable(cohort.sites, lambda name: set(name.split("-")) <= set(cohort.channels))


def condition_of(cohort: Cohort, condition: Condition) -> str:
    return condition.among({entry.condition for entry in cohort.recordings})


def planned_acquisition(settings: BlomSettings, cohort: Cohort, notes: Notes) -> Acquisition:
    montages = choose_montages(settings.montages, can_form_in(cohort), notes)
    condition = condition_of(cohort, Condition(settings.condition)) or settings.condition
    return Acquisition.of_recordings(settings, montages, cohort.sites, condition)


def extra_variables(acquisition: Acquisition) -> ExtraVariables | None:
    if not acquisition.extra_variables:
        return None
    from eegprofile.waves.indices import index_variables

    return index_variables


def measure_batch(step: Step, acquisition: Acquisition, condition: Condition) -> None:
    batch = step.analysis.batches[step.wildcards["batch"]]
    entries = entries_in_condition(batch, condition_of(step.cohort, condition), step.notes)
    extra, unit = extra_variables(acquisition), step.cohort.unit
    measurements = dict(
        step.each_recording(
            lambda entry: (entry.subject, measure_file(entry, acquisition, condition, unit, extra)),
            entries,
        )
    )
    to_features(measurements, acquisition).save(step.output("features"))
    step.write("quality", quality_table(measurements))
    step.write("spectra", spectrum_table(measurements))


def gather_batches(step: Step, acquisition: Acquisition) -> Features:
    """Join the batches, less the recordings whose amplitude is out of line with the cohort."""
    quality = step.gather("quality")
    amplitudes = list(zip(quality["subject"], quality["amplitude"], strict=True))
    outliers = screen_amplitudes(amplitudes, step.notes)
    step.gather_notes(also_lost=len(outliers))
    if quality.empty:
        raise InputError("No recording could be measured. See logs/ for the reasons.")
    comment_on_quality(quality, acquisition.epochs, step.notes)
    step.write("quality", quality)
    features = Features.joined([Features.load(path) for path in step.inputs("features")])
    return features.of(subject for subject in features.subjects if subject not in outliers)


def participants_of(step: Step) -> pd.DataFrame:
    if step.cohort.participants is None:
        raise InputError(f"`{step.analysis.kind}` needs a `participants` table with the criterion.")
    return read_participants(step.cohort.participants, step.notes)


def sample_of(step: Step, features: str = "features") -> Sample:
    return Sample.of(Features.load(step.input(features)), step.read("people"))


def norms_of(step: Step, source: Path | str) -> Norms:
    """If this run's own chain has stopped, that is a finding and no error."""
    if step.plan.makes(source):
        return read_norms(Path(source), may_be_empty=True)
    return load_norms(source)
