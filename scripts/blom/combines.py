"""Step 3: the combines."""

from eegprofile.blom.chain import combines_step
from eegprofile.blom.features import Features
from eegprofile.blom.settings import BlomSettings
from eegprofile.pipeline.step import Step, run_step
from eegprofile.published.blom_norms import printed_choices


def main(step: Step) -> None:
    settings, features = step.settings(BlomSettings), Features.load(step.input("features"))
    step.write(
        "combines", combines_step(features, settings, printed_choices(), step.seed, step.notes)
    )


if __name__ == "__main__":
    run_step(main)
