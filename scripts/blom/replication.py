"""Set the cohort's results beside Blom's."""

from eegprofile.blom.settings import BlomSettings
from eegprofile.pipeline.step import Step, run_step
from eegprofile.published.blom_replication import replication


def main(step: Step) -> None:
    tables = map(step.read, ("selection", "combines", "regression", "weights", "norms"))
    by_age = step.settings(BlomSettings).criterion.casefold() == "age"
    step.write("replication", replication(*tables, by_age=by_age))


if __name__ == "__main__":
    run_step(main)
