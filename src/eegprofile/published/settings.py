"""The `published` section of a config, and how the reconstructed cohorts are analysed."""

from eegprofile.barz.settings import BarzSettings
from eegprofile.blom.settings import BlomSettings
from eegprofile.settings import AnalysisSettings, Settings

# Result folder: the kind of analysis and its settings, which any user can choose too.
RECONSTRUCTIONS: dict[str, tuple[str, AnalysisSettings]] = {
    "blom1990": ("blom", BlomSettings(combines="published", groups="published")),
    "barz": ("barz", BarzSettings()),
}
# The results that the scoreboard sets beside the print.
_OF_BLOM = """anova selection regression weights variance_shares correlations norms asymmetry
    unaided_combines unaided_groups"""
RESULT_TABLES = (
    *(f"blom1990/{name}" for name in _OF_BLOM.split()),
    *(f"barz/{name}" for name in ("anova", "posthoc", "correlations")),
)


class PublishedSettings(Settings):
    """`published: {}` audits the printed tables and reconstructs them. It has no keys."""
