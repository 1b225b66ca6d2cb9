"""Step 7: scores by hemisphere, and their variance."""

from eegprofile.blom.hemispheres import process_variables
from eegprofile.blom.shares import score_table, variance_shares, within_correlations
from eegprofile.pipeline.blom_steps import sample_of
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    sample, weights = sample_of(step), step.read("weights")
    scores = process_variables(sample.features, weights)
    step.write("scores", score_table(sample, scores))
    step.write("shares", variance_shares(sample, scores, weights, step.notes))
    step.write("correlations", within_correlations(sample, scores))


if __name__ == "__main__":
    run_step(main)
