"""Score the corrections against a simulated cohort's clean EEG."""

from eegprofile.barz.truth import score_against_truth
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    step.write("truth", score_against_truth(step.gather("sources")))


if __name__ == "__main__":
    run_step(main)
