"""Cut a trace into single waves, as a reader of paper EEG does.

A wave runs from one positive turning point through a negative crest to the next positive one:
a hump, on paper with negative upwards. The baseline plays no part.
"""

from dataclasses import dataclass, replace

import numpy as np

from eegprofile.arrays import Floats, Ints, Mask, runs

HALF = 0.5
# A flank is as good as complete at this share of its height: a cosine, after 86% of its time.
COMPLETE = 0.95
COMPLETE_TIME = np.arccos(1 - 2 * COMPLETE) / np.pi


@dataclass(frozen=True)
class Waves:
    """The waves of a trace, in order.

    `times` (s) and `levels` (µV) list the turning points: start, crest, end and next start,
    crest, and so on. All else has one value a wave, unless it says otherwise.
    """

    times: Floats
    levels: Floats
    onset: Floats
    end: Floats

    @classmethod
    def between(cls, times: Floats, levels: Floats) -> "Waves":
        return cls(times, levels, times[:-1:2], times[2::2])

    def __len__(self) -> int:
        return len(self.onset)

    @property
    def crest(self) -> Floats:
        return self.times[1::2]

    @property
    def duration(self) -> Floats:
        """To the millisecond, so that rounding error decides no rule."""
        return np.round(self.end - self.onset, 3)

    @property
    def flanks(self) -> Floats:
        """The height of each flank to 0.1 µV, two a wave."""
        return np.round(np.abs(np.diff(self.levels)), 1)

    @property
    def amplitude(self) -> Floats:
        """Peak to peak: the taller flank."""
        flanks = self.flanks
        return np.maximum(flanks[::2], flanks[1::2])

    def span_of(self, trace: Floats, sfreq: float) -> Floats:
        """How far another trace, such as the unfiltered one, ranges during each wave."""
        if not len(self):
            return np.empty(0)
        bounds = np.rint(self.times[::2] * sfreq).astype(np.intp)
        inside, starts, last = trace[: bounds[-1]], bounds[:-1], trace[bounds[1:]]
        highest = np.maximum(np.maximum.reduceat(inside, starts), last)
        return highest - np.minimum(np.minimum.reduceat(inside, starts), last)

    def touching(self, samples: Mask, sfreq: float) -> Mask:
        """The waves that hold any of the marked samples."""
        marked = np.flatnonzero(samples) / sfreq
        return np.searchsorted(marked, self.end, "right") > np.searchsorted(marked, self.onset)


def find_waves(trace: Floats, sfreq: float, notch_seconds: float = 0.0) -> Waves:
    """Find every wave, and join sub-waves to their complex by the half-amplitude rule.

    A sub-wave under half of the whole complex's amplitude belongs to it (Rodenbeck). Taken
    alone, that rule would let one large wave swallow all the flat background around it. So the
    sub-wave must also sit on the complex: it carries the flank further, or it is a notch
    shorter than `notch_seconds` between two large waves.
    """
    waves = _every_wave(trace, sfreq)
    while len(joints := _joints(waves, notch_seconds)):
        waves = _joined(waves, joints)
    return _without_flat_ends(waves, trace, sfreq) if len(waves) else waves


def in_runs(marked: Mask, shortest: int) -> Mask:
    """The true values that stand in a run of at least `shortest`."""
    starts, stops = runs(marked)
    kept = marked.copy()
    kept[marked] = np.repeat(stops - starts >= shortest, stops - starts)
    return kept


def seconds_covered(onsets: Floats, ends: Floats, edges: Floats) -> Floats:
    """How much of each window between `edges` is taken by intervals, sorted and not overlapping."""
    if not len(onsets):
        return np.zeros(len(edges) - 1)
    so_far = np.concatenate([[0.0], np.cumsum(ends - onsets)])
    times = np.column_stack([onsets, ends]).ravel()
    return np.diff(np.interp(edges, times, np.column_stack([so_far[:-1], so_far[1:]]).ravel()))


def _every_wave(trace: Floats, sfreq: float) -> Waves:
    """Each turning point is the vertex of a parabola, so the sampling rate hardly matters."""
    rising = trace[1:] > trace[:-1]
    turns = np.flatnonzero(rising[1:] != rising[:-1]) + 1
    summits = np.flatnonzero(~rising[turns])
    if len(summits) < 2:
        return Waves.between(np.empty(0), np.empty(0))
    turns = turns[summits[0] : summits[-1] + 1]
    before, at, after = trace[turns - 1], trace[turns], trace[turns + 1]
    shift = (before - after) / (2 * ((before - at) + (after - at)))
    return Waves.between((turns + shift) / sfreq, at - (before - after) * shift / 4)


def _joints(waves: Waves, notch_seconds: float) -> Ints:
    """Each i for which waves i and i + 1 are one complex; the smallest sub-waves go first."""
    if len(waves) < 2:
        return np.empty(0, dtype=np.intp)
    bounds, crests = waves.levels[::2], waves.levels[1::2]
    durations = waves.end - waves.onset
    pair = np.arange(len(waves) - 1)
    is_second = crests[1:] > crests[:-1]  # the sub-wave is the one with the shallower crest
    sub_wave = pair + is_second

    whole = np.maximum(bounds[:-2], bounds[2:]) - np.minimum(crests[:-1], crests[1:])
    sub_amplitude = bounds[1:-1] - crests[sub_wave]
    height_added = bounds[pair + 2 * is_second] - bounds[1:-1]
    share_of_time = durations[sub_wave] / (durations[:-1] + durations[1:])
    # For the time it takes it must add half as much height; more, if it outlasts the main wave.
    carries_on = height_added >= np.maximum(HALF, share_of_time) * share_of_time * whole

    beyond = np.pad(waves.amplitude, 1)[pair + 3 * is_second]
    is_notch = (durations[sub_wave] < notch_seconds) & (beyond >= HALF * whole)

    belongs = (sub_amplitude < HALF * whole) & (height_added >= 0) & (carries_on | is_notch)
    size = np.pad(np.where(belongs, sub_amplitude, np.inf), 1, constant_values=np.inf)
    return np.flatnonzero((size[1:-1] < size[:-2]) & (size[1:-1] <= size[2:]))


def _joined(waves: Waves, joints: Ints) -> Waves:
    """Drop the turning point between each pair, and the shallower crest beside it."""
    between = 2 * joints + 2
    shallower = np.where(waves.levels[between + 1] > waves.levels[between - 1], 1, -1) + between
    dropped = np.concatenate([between, shallower])
    return Waves.between(np.delete(waves.times, dropped), np.delete(waves.levels, dropped))


def _without_flat_ends(waves: Waves, trace: Floats, sfreq: float) -> Waves:
    """Beside a flat stretch the next turning point may be far off, so take the true start or end.

    That is where a smooth flank would end that nears its full height when this one does.
    """
    heights = np.abs(np.diff(waves.levels))
    neighbours = np.pad(heights, 1, constant_values=np.inf)
    bounds = np.rint(waves.times * sfreq).astype(np.intp)
    marks = np.repeat(waves.levels[1::2], 2) + COMPLETE * heights
    is_beyond = trace[bounds[0] : bounds[-1]] >= np.repeat(marks, np.diff(bounds))
    beyond = np.concatenate([bounds[:1], bounds[0] + np.flatnonzero(is_beyond), bounds[-1:]])
    after = np.searchsorted(beyond, bounds[1::2]).clip(1, len(beyond) - 1)

    def reach(side: int, sample: Ints, turn: Floats, neighbour: Floats) -> Floats:
        way = 2 * side - 1
        step = np.maximum(trace[sample] - trace[sample - way], np.finfo(float).eps)
        overshoot = np.clip((trace[sample] - marks[side::2]) / step, 0, 1)
        taken = np.abs((sample - way * overshoot) / sfreq - waves.crest) / COMPLETE_TIME
        is_flat = (neighbour < HALF * heights[side::2]) & (taken < np.abs(turn - waves.crest))
        return np.where(is_flat, waves.crest + way * taken, turn)

    onset = reach(0, beyond[after - 1], waves.onset, neighbours[:-3:2])
    return replace(waves, onset=onset, end=reach(1, beyond[after], waves.end, neighbours[3::2]))
