"""Step 1: the ANOVAs."""

from eegprofile.blom.anova import channel_anova
from eegprofile.blom.settings import BlomSettings
from eegprofile.pipeline.blom_steps import sample_of
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    criterion = step.settings(BlomSettings).criterion
    sex = step.read("people")["sex"]
    step.write("anova", channel_anova(sample_of(step), sex, criterion, step.notes))


if __name__ == "__main__":
    run_step(main)
