"""Measure one batch of recordings."""

from eegprofile.blom.conditions import Condition
from eegprofile.blom.settings import BlomSettings
from eegprofile.notes import Notes
from eegprofile.pipeline.blom_steps import measure_batch, planned_acquisition
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    settings = step.settings(BlomSettings)
    acquisition = planned_acquisition(settings, step.cohort, Notes())  # noted once, on merging
    measure_batch(step, acquisition, Condition(settings.condition))


if __name__ == "__main__":
    run_step(main)
