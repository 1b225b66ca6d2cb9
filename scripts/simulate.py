"""Write a simulated cohort."""

from eegprofile.cohort.simulate.base import simulator
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    module = simulator(step.wildcards["simulator"])
    module.write(step.output("folder"), int(step.wildcards["people"]), step.seed)


if __name__ == "__main__":
    run_step(main)
