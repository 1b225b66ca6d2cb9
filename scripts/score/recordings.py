"""Measure one batch of recordings as the norms' people were measured."""

from eegprofile.blom.compatibility import acquisition_for
from eegprofile.blom.conditions import Condition
from eegprofile.blom.score_settings import ScoreSettings
from eegprofile.notes import Notes
from eegprofile.pipeline.blom_steps import can_form_in, measure_batch, norms_of
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    settings = step.settings(ScoreSettings)
    norms = norms_of(step, settings.norms)
    acquisition = acquisition_for(norms, can_form_in(step.cohort), Notes())  # noted on merging
    measure_batch(step, acquisition, Condition(settings.condition, acquisition.condition))


if __name__ == "__main__":
    run_step(main)
