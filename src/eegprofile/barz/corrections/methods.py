"""Every correction by its name in the config. To add one, name it here and in `design.METHODS`."""

from collections.abc import Callable

from eegprofile.barz.corrections.base import Correction
from eegprofile.barz.corrections.emcp import emcp
from eegprofile.barz.corrections.ica import ica
from eegprofile.barz.corrections.regression import frequency_domain, multi_stage, single_channel
from eegprofile.barz.corrections.rejection import rejection
from eegprofile.barz.segments import Segments
from eegprofile.barz.settings import BarzSettings

CORRECTIONS: dict[str, Callable[[Segments, BarzSettings], Correction]] = {
    "rejection": rejection,
    "emcp": emcp,
    "none": lambda segments, settings: Correction(),
    "single_channel": single_channel,
    "multi_stage": multi_stage,
    "frequency_domain": frequency_domain,
    "ica": ica,
}
