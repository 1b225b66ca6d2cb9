"""Step 5: the factor analysis."""

from eegprofile.blom.chain import factors_step
from eegprofile.blom.settings import BlomSettings
from eegprofile.pipeline.blom_steps import sample_of
from eegprofile.pipeline.step import Step, run_step
from eegprofile.published.blom_norms import printed_choices


def main(step: Step) -> None:
    factors = factors_step(
        sample_of(step),
        step.read("combines"),
        step.read("regression"),
        step.settings(BlomSettings),
        printed_choices(),
        step.notes,
    )
    for name, table in factors._asdict().items():
        step.write(name, table)


if __name__ == "__main__":
    run_step(main)
