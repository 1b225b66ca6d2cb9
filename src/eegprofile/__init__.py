"""Statistical reanalysis of quantitative EEG."""

__version__ = "0.1.0"
