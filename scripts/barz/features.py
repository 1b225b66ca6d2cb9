"""Take the band power from a features table."""

from eegprofile.barz.layout import power_from_features
from eegprofile.barz.settings import BarzSettings
from eegprofile.cohort.features import read_features
from eegprofile.errors import InputError
from eegprofile.pipeline.step import Step, run_step


def main(step: Step) -> None:
    settings, path = step.settings(BarzSettings), step.cohort.features
    assert path is not None
    features = read_features(path, step.notes)
    try:
        power = power_from_features(features, step.notes, settings.methods, settings.conditions)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    step.write("power", power)


if __name__ == "__main__":
    run_step(main)
