"""Put the people into classes of the criterion."""

from eegprofile.blom.classes import classify
from eegprofile.blom.features import Features
from eegprofile.blom.settings import BlomSettings
from eegprofile.pipeline.blom_steps import participants_of
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    settings = step.settings(BlomSettings)
    features = Features.load(step.input("features"))
    people = classify(features, participants_of(step), settings, step.notes)
    step.write("people", people)


if __name__ == "__main__":
    run_step(main)
