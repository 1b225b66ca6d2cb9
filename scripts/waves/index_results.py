"""Gather the indices, and compare them between conditions and with each other."""

from eegprofile.pipeline.step import Step, run_step
from eegprofile.waves.comparisons import condition_order, contrasts, correlations, summarise
from eegprofile.waves.recordings import require_conditions
from eegprofile.waves.settings import WavesSettings


def main(step: Step) -> None:
    wanted = step.settings(WavesSettings).conditions
    step.gather_notes()
    indices = step.gather("indices")
    require_conditions(wanted, indices, step.cohort.recordings, "waves")
    summary = summarise(indices, step.notes)
    conditions = condition_order(indices["condition"].unique(), wanted)
    step.write("indices", indices)
    step.write("summary", summary)
    step.write("contrasts", contrasts(summary, conditions, step.notes))
    step.write("correlations", correlations(indices, summary))


if __name__ == "__main__":
    run_step(main)
