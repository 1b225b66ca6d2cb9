"""One job's share of the bootstrap."""

from eegprofile.blom.bootstrap import Fitted, bootstrap
from eegprofile.blom.settings import BlomSettings
from eegprofile.pipeline.blom_steps import sample_of
from eegprofile.pipeline.step import Step, run_step
from eegprofile.published.blom_norms import printed_choices


def main(step: Step) -> None:
    settings = step.settings(BlomSettings)
    assert settings.validation is not None
    fitted = Fitted(
        sample_of(step, "selected"), *map(step.read, ("combines", "regression", "weights"))
    )
    draws = settings.validation.resamples(int(step.wildcards["part"]))
    step.write(
        "draws", bootstrap(sample_of(step), fitted, settings, printed_choices(), step.seed, draws)
    )


if __name__ == "__main__":
    run_step(main)
