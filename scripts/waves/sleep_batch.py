"""Score the delta waves and epochs of a batch of recordings."""

from eegprofile.cohort.recording import RecordingEntry
from eegprofile.pipeline.step import Step, run_step
from eegprofile.waves.recordings import Listed, Tables, stacked
from eegprofile.waves.settings import SleepSettings
from eegprofile.waves.sleep_recording import score_recording


def main(step: Step) -> None:
    settings = step.settings(SleepSettings)

    def score(entry: RecordingEntry) -> Tables:
        listed = Listed.among(step.cohort.recordings, entry, step.cohort.unit)
        return score_recording(listed, settings, step.notes)

    results = step.each_recording(score)
    for name in ("waves", "epochs", "examples"):
        step.write(name, stacked(tables[name] for tables in results if tables))


if __name__ == "__main__":
    run_step(main)
