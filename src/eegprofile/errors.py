"""The two ways in which an analysis ends early without being a bug."""


class InputError(ValueError):
    """A mistake in the user's files or settings.

    The message names the file, the place and the remedy, and is shown without a traceback.
    """


class AnalysisStopped(Exception):
    """The data cannot carry the next step.

    This is a finding, not a failure: earlier steps keep their results, and the message says
    what to change.
    """
