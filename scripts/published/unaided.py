"""Run the rules for Tables 7 and 9 on the reconstructed cohort, with nothing held fixed."""

from eegprofile.pipeline.blom_steps import sample_of
from eegprofile.pipeline.step import Step, run_step
from eegprofile.published.unaided import unaided


def main(step: Step) -> None:
    combines, groups = unaided(sample_of(step), step.seed)
    step.write("combines", combines.assign(origin="reconstructed"))
    step.write("groups", groups.assign(origin="reconstructed"))


if __name__ == "__main__":
    run_step(main)
