"""Blom's chain and scoring as functions. Each gives the same numbers as the workflow."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from eegprofile.blom.acquisition import Acquisition
from eegprofile.blom.anova import channel_anova
from eegprofile.blom.asymmetry import asymmetry
from eegprofile.blom.chain import reduce
from eegprofile.blom.classes import Sample, classify
from eegprofile.blom.compatibility import acquisition_for
from eegprofile.blom.conditions import Condition
from eegprofile.blom.features import Features
from eegprofile.blom.from_tables import from_frame
from eegprofile.blom.hemispheres import process_variables
from eegprofile.blom.measure import measure_file, to_features
from eegprofile.blom.montages import choose_montages
from eegprofile.blom.norms import fit_norms, norm_table
from eegprofile.blom.norms_file import Norms
from eegprofile.blom.quality import comment_on_quality, quality_table
from eegprofile.blom.score_cohort import ScoreResult, score_cohort
from eegprofile.blom.scoring import Model
from eegprofile.blom.settings import BlomSettings
from eegprofile.blom.shares import score_table, variance_shares
from eegprofile.cohort.readers import read_header
from eegprofile.cohort.recording import RecordingEntry
from eegprofile.config import validated
from eegprofile.notes import Notes, reported
from eegprofile.pipeline.blom_steps import extra_variables
from eegprofile.published.blom_norms import load_norms, printed_choices
from eegprofile.signal.montages import formable


@dataclass(frozen=True)
class ChainResult:
    """The tables of `blom/`. After a step that stops they are empty, and `notes` says why."""

    anova: pd.DataFrame
    selection: pd.DataFrame
    combines: pd.DataFrame
    regression: pd.DataFrame
    loadings: pd.DataFrame
    weights: pd.DataFrame
    scores: pd.DataFrame
    variance_shares: pd.DataFrame
    norm_table: pd.DataFrame
    asymmetry: pd.DataFrame
    norms: Norms
    notes: Notes


def blom_features(
    recording: Path | str, *, unit: str | None = None, notes: Notes | None = None, **settings: Any
) -> pd.DataFrame:
    """The variables of one recording, as a long table. `settings` are keys of `blom`."""
    chosen, path = validated(BlomSettings, settings), Path(recording)
    with reported(notes) as notes:
        header = read_header(path, unit=unit)
        montages = choose_montages(chosen.montages, formable(header.sites, header.can_form), notes)
        acquisition = Acquisition.of_recordings(chosen, montages, header.sites, chosen.condition)
        return _measured(path, acquisition, Condition(chosen.condition), unit, notes).to_table()


def blom_chain(
    features: pd.DataFrame, participants: pd.DataFrame, *, seed: int = 1990, **settings: Any
) -> ChainResult:
    """All nine steps. `features` is a long table; `settings` are keys of `blom`."""
    chosen, notes = validated(BlomSettings, settings), Notes()
    matrix, acquisition = from_frame(features, Condition(chosen.condition), chosen.montages, notes)
    people = classify(matrix, _with_text_ids(participants), chosen, notes)
    sample = Sample.of(matrix, people)
    anova = channel_anova(sample, people["sex"], chosen.criterion, notes)
    reduction = reduce(sample, chosen, printed_choices(), seed, notes)
    complete = Sample.of(matrix.of(reduction.sample.features.subjects), people)
    scores = process_variables(complete.features, reduction.weights)
    norms = fit_norms(
        complete, reduction.weights, chosen.criterion, acquisition.with_epochs(chosen), notes
    )
    return ChainResult(
        anova=anova,
        selection=reduction.selection,
        combines=reduction.combines,
        regression=reduction.regression,
        loadings=reduction.factors.loadings,
        weights=reduction.weights,
        scores=score_table(complete, scores),
        variance_shares=variance_shares(complete, scores, reduction.weights, notes),
        norm_table=norm_table(norms),
        asymmetry=asymmetry(sample.features, notes, base_10=False),
        norms=norms,
        notes=notes,
    )


def score_features(
    features: pd.DataFrame, participants: pd.DataFrame, norms: Norms, *, model: Model = "classes"
) -> ScoreResult:
    """A cohort against norms. `features` is a long table."""
    notes = Notes()
    matrix, measured = from_frame(
        features, Condition(None, norms.acquisition.condition), None, notes
    )
    return score_cohort(matrix, measured, _with_text_ids(participants), norms, model, notes)


def score_recording(
    recording: Path | str,
    age: float | str,
    norms: Norms | None = None,
    *,
    unit: str | None = None,
    condition: str | None = None,
    model: Model = "classes",
) -> ScoreResult:
    """One person against norms, by default Blom's. `age` is the norms' criterion."""
    norms, path, notes = norms or load_norms(), Path(recording), Notes()
    measured = acquisition_for(norms, read_header(path, unit=unit).can_form, notes)
    features = _measured(path, measured, Condition(condition, measured.condition), unit, notes)
    person = pd.DataFrame({"subject": features.subjects, norms.criterion: [age]})
    measured = measured.model_copy(update={"condition": condition})
    return score_cohort(features, measured, person, norms, model, notes)


def _measured(
    path: Path, acquisition: Acquisition, condition: Condition, unit: str | None, notes: Notes
) -> Features:
    entry = RecordingEntry(path.stem, path)
    measured = {
        path.stem: measure_file(entry, acquisition, condition, unit, extra_variables(acquisition))
    }
    comment_on_quality(quality_table(measured), acquisition.epochs, notes)
    return to_features(measured, acquisition)


def _with_text_ids(participants: pd.DataFrame) -> pd.DataFrame:
    return participants.astype({"subject": str})
