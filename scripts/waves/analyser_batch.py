"""Run the band removal, the tachogram and the filter bank on a batch of recordings."""

from eegprofile.cohort.recording import RecordingEntry
from eegprofile.pipeline.step import Step, run_step
from eegprofile.waves.analyser_recording import analyse_recording
from eegprofile.waves.analyser_results import first_recording
from eegprofile.waves.recordings import Tables, name_recordings, stacked
from eegprofile.waves.settings import AnalysersSettings


def main(step: Step) -> None:
    settings, folder = step.settings(AnalysersSettings), step.output("edf")
    simulated = step.cohort.origin == "simulated"
    listed = name_recordings(step.analysis.batches[step.wildcards["batch"]], step.cohort.unit)
    folder.mkdir(parents=True, exist_ok=True)

    def analyse(entry: RecordingEntry) -> Tables:
        return analyse_recording(listed[entry], settings, folder, step.notes, simulated=simulated)

    results = [tables for tables in step.each_recording(analyse) if tables]
    for name in ("integrals", "tachogram", "transients"):
        step.write(name, stacked(tables[name] for tables in results))
    step.write("polygraph", first_recording(stacked(tables["polygraph"] for tables in results)))


if __name__ == "__main__":
    run_step(main)
