"""Measure the wave, alpha and delta indices in a batch of recordings."""

from eegprofile.pipeline.step import Step, run_step
from eegprofile.waves.index_recording import index_recording
from eegprofile.waves.recordings import name_recordings, stacked
from eegprofile.waves.settings import WavesSettings


def main(step: Step) -> None:
    settings = step.settings(WavesSettings)
    listed = name_recordings(step.analysis.batches[step.wildcards["batch"]], step.cohort.unit)
    tables = step.each_recording(lambda entry: index_recording(listed[entry], settings, step.notes))
    step.write("indices", stacked(tables))


if __name__ == "__main__":
    run_step(main)
