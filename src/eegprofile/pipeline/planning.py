"""From a config to a plan, with every problem that can be seen before a job starts."""

from functools import cache
from pathlib import Path

from eegprofile.cohort.electrodes import TEN_TWENTY
from eegprofile.cohort.simulate.base import simulator
from eegprofile.config import Config
from eegprofile.notes import Notes
from eegprofile.pipeline.batches import make_batches
from eegprofile.pipeline.checks import check_analysis
from eegprofile.pipeline.cohort import Cohort
from eegprofile.pipeline.inspection import Inspection
from eegprofile.pipeline.plan import Analysis, Plan
from eegprofile.pipeline.problems import Problems
from eegprofile.pipeline.sources import by_annotation, open_cohort
from eegprofile.settings import DataSource

# People in the smallest job: a spectrum takes milliseconds, the other analyses about a second.
BATCH_SIZES = {"blom": 64, "score": 64}
OTHER_BATCH_SIZE = 8
WHOLE_HEAD = ("blom", "score", "barz")  # these need the same 10-20 sites from everybody


def make_plan(config: Config, out: Path) -> Plan:
    """Raises one InputError that lists all problems found."""
    problems = Problems()
    plan = draft_plan(config, out, problems, Notes())
    problems.raise_if_any()
    return plan


def draft_plan(config: Config, out: Path, problems: Problems, preview: Notes) -> Plan:
    """The plan is sound only if `problems` stays empty. `preview` gets what the jobs will note."""
    out, share = out.resolve(), config.max_excluded_share

    @cache
    def cohort_of(source: DataSource, same_sites: bool) -> Cohort:
        if source.simulate:
            return _simulated(source.simulate, source.people, out)
        return open_cohort(source, share, problems, same_sites=same_sites)

    analyses: dict[str, Analysis] = {}
    for kind, settings in config.sections.items():
        if kind == "published":
            analyses |= _published_analyses(config, out)
            continue
        with problems.collecting():
            cohort = cohort_of(config.source_of(kind), kind in WHOLE_HEAD)
            cohort = by_annotation(cohort, getattr(settings, "condition", None))
            size = config.batch_size or BATCH_SIZES.get(kind, OTHER_BATCH_SIZE)
            batches = make_batches(cohort.recordings, size, growing=not config.batch_size)
            analyses[kind] = Analysis(kind, kind, settings, cohort, batches)
    plan = Plan(config, out, analyses)
    for kind in [kind for kind in config.sections if kind in analyses]:
        check_analysis(Inspection(plan, analyses[kind], problems, preview))
    problems.extend(_inputs_in_the_way(plan))
    return plan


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
        for path in (
            cohort.participants,
            cohort.spectra,
            cohort.features,
            *(path for entry in cohort.recordings for path in (entry.path, entry.hypnogram)),
        )
        if path and path.is_relative_to(plan.out)
    ]
    return [
        f"{path} is an input, but lies where this run writes its results. Choose another --out."
        for path in inputs
        if path.relative_to(plan.out).parts[0] in written
    ][:3]
