"""Delta waves in sleep, by the rules of the German Sleep Society's task force (Rodenbeck)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from eegprofile.arrays import Floats, Mask
from eegprofile.signal.filters import DRIFT_HZ, bridged, high_pass, low_pass, without_spikes
from eegprofile.signal.wave_finder import HALF, Waves, find_waves
from eegprofile.waves.muscle import muscle_bursts
from eegprofile.waves.settings import MIN_AMPLITUDE_UV
from eegprofile.waves.windows import checked

# Rechtschaffen and Kales' lower limit on duration, and the task force's upper one.
SHORTEST_SECONDS = 0.5
LONGEST_SECONDS = 2.0
# The task force's border between delta and theta: anything faster is overlay.
OVERLAY_HZ = 3.5
# Ours. A pause as long as a typical delta wave ends a series.
SERIES_GAP_SECONDS = 1.0
# Ours. A K-complex and its after-swing are two waves, so they have four flanks at most.
K_COMPLEX_FLANKS = 4
# Ours. Beyond any slow wave on the scalp, a child's included.
MAX_AMPLITUDE_UV = 1000.0


@dataclass(frozen=True)
class Traces:
    """What a scorer sees, the slow waves under whatever rides on them, and the marked samples."""

    sfreq: float
    seen: Floats
    slow: Floats
    bad: Mask
    muscle: Mask


def scoring_traces(trace: Floats, sfreq: float, bad: Mask | None, reject_muscle: bool) -> Traces:
    trace, bad = checked(trace, sfreq, bad)
    seen = high_pass(bridged(trace, bad), sfreq, DRIFT_HZ)
    smooth = without_spikes(seen, sfreq)
    muscle = muscle_bursts(smooth, sfreq, bad) if reject_muscle else np.zeros_like(bad)
    return Traces(sfreq, seen, low_pass(smooth, sfreq, OVERLAY_HZ), bad, muscle)


def delta_waves(traces: Traces) -> pd.DataFrame:
    """One row for each candidate wave: it counts, or has the reason why not.

    A candidate reaches half of the required amplitude.
    """
    sfreq = traces.sfreq
    waves = find_waves(traces.slow, sfreq, notch_seconds=SHORTEST_SECONDS)
    with_overlay = np.round(waves.span_of(traces.seen, sfreq), 1)
    is_small = waves.amplitude < MIN_AMPLITUDE_UV
    k_complex, after_swing = _isolated_complexes(waves)
    reasons = {  # the first that applies is given
        "artifact": waves.touching(traces.bad, sfreq) | (waves.amplitude > MAX_AMPLITUDE_UV),
        "muscle": waves.touching(traces.muscle, sfreq),
        "k_complex": k_complex,
        "after_swing": after_swing,
        "too_short": waves.duration < SHORTEST_SECONDS,
        "too_long": waves.duration > LONGEST_SECONDS,
        "overlay": is_small & (with_overlay >= MIN_AMPLITUDE_UV),
        "too_small": is_small,
    }
    reason = np.select(list(reasons.values()), list(reasons), default="")
    table = pd.DataFrame(
        {
            "onset": np.round(waves.onset, 3),
            "duration": waves.duration,
            "crest": np.round(waves.crest, 3),
            "amplitude": waves.amplitude,
            "amplitude_with_overlay": with_overlay,
            "counted": reason == "",
            "reason": reason,
        }
    )
    return table[waves.amplitude >= HALF * MIN_AMPLITUDE_UV].reset_index(drop=True)


def _isolated_complexes(waves: Waves) -> tuple[Mask, Mask]:
    """The K-complexes that stand alone on a flat background, and their after-swings.

    The test is made on flanks, which are the same whichever way up the trace was recorded.
    """
    k_complex, after_swing = np.zeros((2, len(waves)), dtype=bool)
    heights, times = waves.flanks, waves.times
    tall = np.flatnonzero(heights >= MIN_AMPLITUDE_UV)
    if not len(tall):
        return k_complex, after_swing
    height_so_far = np.concatenate([[0.0], np.cumsum(heights * np.diff(times))])
    pauses = times[tall[1:]] - times[tall[:-1] + 1]
    for event in np.split(tall, np.flatnonzero(pauses >= SERIES_GAP_SECONDS) + 1):
        if len(event) > K_COMPLEX_FLANKS:
            continue
        main = event[heights[event].argmax()]
        # The flanks that leave and regain the baseline are the complex's own, not background.
        start, end = times.take([event[0] - 1, event[-1] + 2], mode="clip")
        if _background(times, height_so_far, start, end) < HALF * heights[main]:
            own_waves = event // 2
            k_complex[own_waves[own_waves <= main // 2]] = True
            after_swing[own_waves[own_waves > main // 2]] = True
    return k_complex, after_swing


def _background(times: Floats, height_so_far: Floats, start: float, end: float) -> float:
    """The mean flank height over the length of the longest delta wave on either side."""
    edges = np.array([start - LONGEST_SECONDS, start, end, end + LONGEST_SECONDS])
    edges = edges.clip(times[0], times[-1])
    seconds = np.diff(edges)[::2].sum()
    area = np.diff(np.interp(edges, times, height_so_far))[::2].sum()
    return float(area / seconds) if seconds else 0.0
