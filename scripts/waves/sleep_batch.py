"""Score the delta waves and epochs of a batch of recordings."""

from eegprofile.pipeline.step import Step, run_step
from eegprofile.waves.recordings import name_recordings, stacked
from eegprofile.waves.settings import SleepSettings
from eegprofile.waves.sleep_recording import score_recording


def main(step: Step) -> None:
    settings = step.settings(SleepSettings)
    listed = name_recordings(step.analysis.batches[step.wildcards["batch"]], step.cohort.unit)
    results = step.each_recording(
        lambda entry: score_recording(listed[entry], settings, step.notes)
    )
    for name in ("waves", "epochs", "examples"):
        step.write(name, stacked(tables[name] for tables in results if tables))


if __name__ == "__main__":
    run_step(main)
