"""Step 8: the norms."""

from eegprofile.blom.acquisition import Acquisition
from eegprofile.blom.classes import Sample
from eegprofile.blom.features import Features
from eegprofile.blom.norms import centile_table, fit_norms, norm_table
from eegprofile.blom.settings import BlomSettings
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    complete = Features.load(step.input("selected")).subjects
    sample = Sample.of(Features.load(step.input("features")).of(complete), step.read("people"))
    acquisition = Acquisition.model_validate_json(step.input("acquisition").read_bytes())
    criterion = step.settings(BlomSettings).criterion
    norms = fit_norms(
        sample, step.read("weights"), criterion, acquisition, step.notes, step.cohort.origin
    )
    norms.save(step.output("file"))
    step.write("norms", norm_table(norms))
    step.write("centiles", centile_table(norms))


if __name__ == "__main__":
    run_step(main)
