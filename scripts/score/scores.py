"""Score the cohort against the norms."""

from eegprofile.blom.compatibility import acquisition_for
from eegprofile.blom.conditions import Condition
from eegprofile.blom.from_tables import from_table
from eegprofile.blom.quality import quality_table
from eegprofile.blom.score_cohort import score_cohort
from eegprofile.blom.score_settings import ScoreSettings
from eegprofile.pipeline.blom_steps import (
    can_form_in,
    condition_of,
    gather_batches,
    norms_of,
    participants_of,
)
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    settings, cohort = step.settings(ScoreSettings), step.cohort
    norms = norms_of(step, settings.norms)
    condition = Condition(settings.condition, norms.acquisition.condition)
    if cohort.recordings:
        measured = acquisition_for(norms, can_form_in(cohort), step.notes)
        named = condition_of(cohort, condition) or settings.condition
        measured = measured.model_copy(update={"condition": named})
        features = gather_batches(step, measured)
    else:
        features, measured = from_table(
            cohort.spectra, cohort.features, condition, None, step.notes
        )
        step.write("quality", quality_table({}))
    result = score_cohort(
        features, measured, participants_of(step), norms, settings.model, step.notes
    )
    step.write("scores", result.scores)
    step.write("channels", result.channels)
    norms.save(step.output("norms"))


if __name__ == "__main__":
    run_step(main)
