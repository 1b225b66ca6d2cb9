"""From a config to a plan, with every problem that can be seen before a job starts."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from eegprofile.cohort.electrodes import TEN_TWENTY
from eegprofile.cohort.listing import list_recordings
from eegprofile.cohort.simulate.base import simulator
from eegprofile.cohort.survey import survey
from eegprofile.config import Config
from eegprofile.errors import InputError
from eegprofile.notes import Notes
from eegprofile.pipeline.batches import make_batches
from eegprofile.pipeline.cohort import Cohort
from eegprofile.pipeline.losses import check_losses
from eegprofile.pipeline.plan import Analysis, Plan
from eegprofile.settings import DataSource

# People in the smallest job: a spectrum takes milliseconds, the other analyses about a second.
BATCH_SIZES = {"blom": 48, "score": 48}
OTHER_BATCH_SIZE = 8


def make_plan(config: Config, out: Path) -> Plan:
    """Raises one InputError that lists all problems found."""
    out = out.resolve()
    problems: list[str] = []
    cohorts: dict[DataSource, Cohort] = {}
    analyses: dict[str, Analysis] = {}
    for kind, settings in config.sections.items():
        if kind == "published":
            analyses |= _published_analyses(config, out)
            continue
        source = config.source_of(kind)
        with _collecting(problems):
            if source not in cohorts:
                cohorts[source] = _cohort(source, out, config.max_excluded_share)
            size = config.batch_size or BATCH_SIZES.get(kind, OTHER_BATCH_SIZE)
            batches = make_batches(cohorts[source].recordings, size, growing=not config.batch_size)
            analyses[kind] = Analysis(kind, kind, settings, cohorts[source], batches)
    plan = Plan(config, out, analyses)
    problems += _inputs_in_the_way(plan)
    if problems:
        raise InputError("\n".join(dict.fromkeys(problems)))
    return plan


@contextmanager
def _collecting(problems: list[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems += str(error).splitlines()


def _cohort(source: DataSource, out: Path, max_excluded_share: float) -> Cohort:
    if source.simulate:
        return _simulated(source.simulate, source.people, out)
    absent = [(key, path) for key, path in source if isinstance(path, Path) and not path.exists()]
    if absent:
        raise InputError(
            "\n".join(
                f"`{key}`: {path} does not exist. Paths are relative to the config file."
                for key, path in absent
            )
        )
    cohort = Cohort(
        participants=source.participants,
        spectra=source.spectra,
        features=source.features,
        unit=source.unit,
    )
    if source.recordings is None:
        return cohort
    notes = Notes()
    entries = list_recordings(source.recordings, notes)
    found = survey(entries, source.unit, notes)
    check_losses(len(entries) - len(found.usable), len(entries), max_excluded_share, notes)
    return replace(
        cohort,
        recordings=tuple(found.usable),
        listed=len(entries),
        sites=tuple(found.sites),
        channels=tuple(found.channels),
        survey=found,
        notes=notes,
    )


def _simulated(name: str, people: int | None, out: Path) -> Cohort:
    module = simulator(name)
    folder = f"simulated/{name}-{people or module.PEOPLE}"
    entries = module.entries(out / folder, people or module.PEOPLE)
    return Cohort(
        origin="simulated",
        participants=out / folder / "participants.tsv",
        recordings=tuple(entries),
        listed=len(entries),
        sites=tuple(site for site in TEN_TWENTY if site in module.CHANNELS),
        channels=module.CHANNELS,
        built_by=(folder,),
    )


def _published_analyses(config: Config, out: Path) -> dict[str, Analysis]:
    """The reconstructed cohorts are features tables like any other."""
    from eegprofile.published.settings import RECONSTRUCTIONS

    analyses = {
        "published": Analysis("published", "published", config.sections["published"], Cohort())
    }
    for study, (kind, settings) in RECONSTRUCTIONS.items():
        features, participants = (
            f"work/reconstructed/{study}/{table}.csv" for table in ("features", "participants")
        )
        cohort = Cohort(
            origin="reconstructed",
            participants=out / participants,
            features=out / features,
            built_by=(features, participants),
        )
        analyses[f"published/{study}"] = Analysis(kind, f"published/{study}", settings, cohort)
    return analyses


def _inputs_in_the_way(plan: Plan) -> list[str]:
    """Snakemake deletes an output before it remakes it, so no input may lie among the outputs."""
    written = {*plan.analyses, "work", "logs", "figures", "exclusions.csv", "findings.csv"}
    cohorts = [analysis.cohort for analysis in plan.analyses.values()]
    if any(cohort.origin == "simulated" and cohort.built_by for cohort in cohorts):
        written.add("simulated")
    inputs = [
        path
        for cohort in cohorts
        if not cohort.built_by
        for path in (cohort.participants, cohort.spectra, cohort.features)
        + tuple(entry.path for entry in cohort.recordings)
        if path and path.is_relative_to(plan.out)
    ]
    return [
        f"{path} is an input, but lies where this run writes its results. Choose another --out."
        for path in inputs
        if path.relative_to(plan.out).parts[0] in written
    ][:3]
