"""Step 6: Van Nooten's weights."""

from eegprofile.blom.settings import BlomSettings
from eegprofile.blom.weights import weigh
from eegprofile.pipeline.blom_steps import sample_of
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    method = step.settings(BlomSettings).factor_method
    step.write("weights", weigh(sample_of(step), step.read("groups"), method, step.notes))


if __name__ == "__main__":
    run_step(main)
