"""Step 9: right against left."""

from eegprofile.blom.asymmetry import asymmetry
from eegprofile.pipeline.blom_steps import sample_of
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    computed_here = step.cohort.features is None
    step.write("asymmetry", asymmetry(sample_of(step).features, step.notes, base_10=computed_here))


if __name__ == "__main__":
    run_step(main)
