"""Put a batch of people through every correction."""

from eegprofile.barz.batch import Batch
from eegprofile.barz.settings import BarzSettings
from eegprofile.cohort.simulate.eyes import clean_twin
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    cohort = step.cohort
    twin = clean_twin if cohort.built_by else None
    batch = Batch(step.settings(BarzSettings), step.notes, cohort.sites, cohort.unit, twin)
    step.each_recording(batch.add)
    for name, table in batch.tables().items():
        step.write(name, table)


if __name__ == "__main__":
    run_step(main)
