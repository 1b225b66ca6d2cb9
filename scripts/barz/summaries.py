"""Join the batches into the cohort's band power, reliability, spectra and factors."""

from eegprofile.barz.design import PARTS
from eegprofile.barz.summaries import summarise
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    step.gather_notes()
    for name, table in summarise({part: step.gather(part) for part in PARTS}, step.notes).items():
        step.write(name, table)


if __name__ == "__main__":
    run_step(main)
