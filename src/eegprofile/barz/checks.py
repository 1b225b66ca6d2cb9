"""Mistakes in the `barz` section that the files' headers already show."""

from collections.abc import Sequence

from eegprofile.barz.design import REGIONS
from eegprofile.barz.reading import missing_channels, spent_on_eog
from eegprofile.barz.settings import BarzSettings
from eegprofile.cohort.header import Header
from eegprofile.errors import InputError
from eegprofile.wording import listing


def recording_problems(
    settings: BarzSettings, headers: Sequence[Header], sites: Sequence[str]
) -> list[str]:
    """What most files lack is the config's fault; a few that lack it are excluded later."""
    problems = []
    try:
        settings.corrections()
    except InputError as error:
        problems.append(str(error))
    lacking = [(h.path, found) for h in headers if (found := missing_channels(h, settings))]
    if 2 * len(lacking) > len(headers):
        path, found = lacking[0]
        problems += [f"{path}: {problem}" for problem in found]
    usable = set(sites) - set(spent_on_eog(settings))
    regions = [region for region in REGIONS if set(region.split("/")) <= usable]
    if len(regions) < 2:
        problems.append(
            f"barz: the recordings share {listing(regions) or 'none'} of the regions "
            f"{listing(REGIONS)}, and two are needed. The electrodes must have 10-20 names and "
            "a common reference."
        )
    return problems
