"""Measure the wave, alpha and delta indices in a batch of recordings."""

import pandas as pd

from eegprofile.cohort.recording import RecordingEntry
from eegprofile.pipeline.step import Step, run_step
from eegprofile.waves.index_recording import index_recording
from eegprofile.waves.recordings import Listed, stacked
from eegprofile.waves.settings import WavesSettings


def main(step: Step) -> None:
    settings = step.settings(WavesSettings)

    def measure(entry: RecordingEntry) -> pd.DataFrame:
        listed = Listed.among(step.cohort.recordings, entry, step.cohort.unit)
        return index_recording(listed, settings, step.notes)

    step.write("indices", stacked(step.each_recording(measure)))


if __name__ == "__main__":
    run_step(main)
