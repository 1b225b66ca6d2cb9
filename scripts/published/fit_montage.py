"""Fit one montage of Blom's cohort."""

from eegprofile.files import write_table
from eegprofile.pipeline.step import Step, run_step
from eegprofile.published.fit.blom import reconstruct_montage


def main(step: Step) -> None:
    write_table(step.output("features"), reconstruct_montage(step.wildcards["montage"], step.seed))


if __name__ == "__main__":
    run_step(main)
