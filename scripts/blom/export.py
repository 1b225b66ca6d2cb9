"""Write the matrix as a long table."""

from eegprofile.blom.features import Features
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    step.write("table", Features.load(step.input("features")).to_table())


if __name__ == "__main__":
    run_step(main)
