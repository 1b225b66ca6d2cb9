"""Step 2: the selection of variables."""

from eegprofile.blom.selection import select_variables, selected_sample
from eegprofile.blom.settings import BlomSettings
from eegprofile.pipeline.blom_steps import sample_of
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    settings, sample, anova = step.settings(BlomSettings), sample_of(step), step.read("anova")
    by_class = anova[anova["factor"] == settings.criterion]
    selection = select_variables(sample, by_class, settings, step.notes)
    variables = selection["variable"][selection["selected"]].tolist()
    step.write("selection", selection)
    selected_sample(sample, variables, step.notes).features.save(step.output("features"))


if __name__ == "__main__":
    run_step(main)
