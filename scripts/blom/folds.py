"""One repeat of the cross-validation."""

from eegprofile.blom.cross_validation import cross_validate
from eegprofile.blom.settings import BlomSettings
from eegprofile.pipeline.blom_steps import sample_of
from eegprofile.pipeline.step import Step, run_step
from eegprofile.published.blom_norms import printed_choices


def main(step: Step) -> None:
    settings = step.settings(BlomSettings)
    assert settings.validation is not None
    folds, repeat = settings.validation.folds, int(step.wildcards["part"])
    held_out = cross_validate(
        sample_of(step), settings, printed_choices(), step.seed, folds, repeat
    )
    step.write("held_out", held_out)


if __name__ == "__main__":
    run_step(main)
