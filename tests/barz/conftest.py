from dataclasses import replace

import pytest

from eegprofile.barz.segments import cut_segments
from eegprofile.barz.settings import BarzSettings
from eegprofile.barz.stretches import EyeRecording, find_stretches
from eegprofile.cohort.recording import Recording


@pytest.fixture(scope="session")
def segments_of():
    """Cut arrays of EEG and EOG, or a simulated `Recording`, as the workflow would."""

    def cut(eeg, eog=None, *, sfreq=200.0, annotations=(), **settings):
        if isinstance(eeg, Recording):
            linked = eeg.data[:16] - eeg.data[16:18].mean(axis=0)
            eeg, eog = replace(eeg, data=linked, channels=eeg.channels[:16]), eeg.data[18:]
        else:
            eeg = Recording(eeg, sfreq, tuple(f"E{i}" for i in range(len(eeg))), annotations)
        chosen = BarzSettings(**settings)
        return cut_segments(find_stretches(EyeRecording("test.edf", eeg, eog), chosen), chosen)

    return cut
