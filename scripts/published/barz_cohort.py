"""Fit Barz's cohort, and write the two tables that any user would bring."""

from eegprofile.pipeline.step import Step, run_step
from eegprofile.published.fit.barz import reconstruct_barz
from eegprofile.published.fit.cohort_files import write_reconstructed


def main(step: Step) -> None:
    features = reconstruct_barz(step.seed)
    write_reconstructed(features, step.output("features"), step.output("features_copy"))
    write_reconstructed(features[["subject"]].drop_duplicates(), step.output("participants"))


if __name__ == "__main__":
    run_step(main)
