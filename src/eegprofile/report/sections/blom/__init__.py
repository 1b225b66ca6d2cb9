"""The report on Blom's chain."""

from eegprofile.report.sections.blom.layout import build

__all__ = ["build"]
