"""Set this cohort's effects beside those that Barz printed."""

from eegprofile.barz.settings import BarzSettings
from eegprofile.pipeline.step import Step, run_step
from eegprofile.published.barz_replication import replicate


def main(step: Step) -> None:
    regions = step.settings(BarzSettings).regions
    step.write("replication", replicate(step.read("power"), step.notes, regions))


if __name__ == "__main__":
    run_step(main)
