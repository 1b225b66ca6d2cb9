import numpy as np
import pytest

from eegprofile.cohort.simulate.waves import curve_through


class Paper:
    """Thirty seconds to draw a signal on, with an offset, a drift and a little noise."""

    def __init__(self, sfreq, seconds=30):
        self.sfreq = sfreq
        self.times = np.arange(round(seconds * sfreq)) / sfreq

    def sine(self, hz, peak_to_peak, start=0, stop=np.inf):
        inside = (self.times >= start) & (self.times < stop)
        return peak_to_peak / 2 * np.sin(2 * np.pi * hz * (self.times - start)) * inside

    def curve(self, start, *steps):
        """From the baseline, half a cosine for each step: (seconds it takes, level it reaches)."""
        seconds, levels = zip((start, 0), *steps, strict=True)
        return curve_through(self.times, list(np.cumsum(seconds)), list(levels))

    def repeated(self, *steps):
        """The steps over and over, from before the start until after the end."""
        return self.curve(-5.1, *steps * 100)

    def pulses(self, centres, height, width):
        """Triangles, such as the ECG's R waves."""
        distance = np.abs(self.times[:, None] - np.asarray(centres)).min(axis=1)
        return height * np.clip(1 - 2 * distance / width, 0, None)

    def recorded(self, signal):
        """The signal as an amplifier would give it, and its sampling rate."""
        noise = np.random.default_rng(0).normal(0, 0.2, len(self.times))
        drift = 400 + 8 * self.times + 60 * np.sin(2 * np.pi * 0.03 * self.times)
        return signal + drift + noise, self.sfreq


@pytest.fixture(params=[100, 200, 500], ids="{} Hz".format)
def paper(request):
    return Paper(request.param)


@pytest.fixture
def long_paper():
    return Paper(200, seconds=180)
