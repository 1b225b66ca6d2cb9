"""Step 4: the regressions."""

from eegprofile.blom.regression import regress
from eegprofile.pipeline.blom_steps import sample_of
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    step.write("regression", regress(sample_of(step), step.read("combines"), step.notes))


if __name__ == "__main__":
    run_step(main)
