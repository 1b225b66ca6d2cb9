"""The config sections `waves`, `sleep` and `analysers`."""

from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints, model_validator

from eegprofile.settings import AnalysisSettings
from eegprofile.wording import did_you_mean

# Wada and Shimizu's Table 1. Their delta2 is the slowest band, the reverse of Blom's.
STANDARD_BANDS = {
    "delta2": (1.0, 2.0),
    "delta1": (2.0, 4.0),
    "theta": (4.0, 8.0),
    "alpha": (8.0, 13.0),
    "beta1": (13.0, 20.0),
    "beta2": (20.0, 30.0),
    "beta3": (30.0, 60.0),
}
ALPHA_AMPLITUDE_UV = 20.0
INDICES = ("wave_index", "alpha_index", "delta_index")
WINDOW_SECONDS = 10.0
WINDOWS_IN_BLOCK = 3
EPOCH_SECONDS = 30.0
# Rechtschaffen and Kales' thresholds define the stages, so the config cannot change them.
MIN_AMPLITUDE_UV = 75.0
STAGE_3_FROM_PERCENT = 20
STAGE_4_ABOVE_PERCENT = 50
BANK_ORDER = 4
LOWEST_EDGE_HZ = 0.1


def _as_list(value: object) -> object:
    return [value] if isinstance(value, str | int | float) else value


def _each_once(names: tuple[str, ...]) -> tuple[str, ...]:
    if len({name.casefold() for name in names}) < len(names):
        raise ValueError("name each only once")
    return names


Names = Annotated[tuple[str, ...], BeforeValidator(_as_list), AfterValidator(_each_once)]
BandName = Annotated[str, StringConstraints(pattern=r"^[a-z0-9_]{1,20}$")]  # it names a file
_ONLY_THESE = "Use only the recordings with these values of `condition`. Default: all."


class WavesSettings(AnalysisSettings):
    channels: Names = Field(
        (),
        description="Channels, or derivations such as `O1-A1`. Default: Höchel's regions, as far "
        "as recorded (O1, O2, P3, P4, F3, F4); else every scalp channel, or the only channel.",
    )
    conditions: Names = Field(
        (),
        description="Values of the `condition` column, or labels of annotations inside a "
        "recording. Each is compared with the first. Default: every value of the column, led by "
        "one called before, pre, baseline, rest, wake or closed.",
    )
    window_seconds: float = Field(
        WINDOW_SECONDS,
        ge=2,
        le=30,
        description="The window of the wave index; the alpha and delta indices take three "
        "windows. Höchel's.",
    )
    alpha_amplitude: float = Field(
        ALPHA_AMPLITUDE_UV,
        gt=0,
        description="The alpha index counts waves above this many µV, peak to peak. Höchel's, "
        "after Jung; American authors used 7.",
    )


class SleepSettings(AnalysisSettings):
    channel: str | None = Field(
        None,
        description="A channel or derivation. Default (ours): C3 or C4 against the opposite ear "
        "if that can be formed, else a central channel as stored, else the only one.",
    )
    conditions: Names = Field((), description=_ONLY_THESE)
    epoch_seconds: float = Field(
        EPOCH_SECONDS,
        ge=4,
        le=300,
        description="The length of an epoch: make it that of your hypnograms. Rodenbeck's.",
    )
    reject_muscle: bool = Field(
        True,
        description="Leave out slow waves during bursts of muscle activity, found as by Brunner "
        "et al. (1996). Ours.",
    )


class AnalysersSettings(AnalysisSettings):
    channels: Names = Field(
        (),
        max_length=2,
        description="One or two channels or derivations. Default (ours): the hindmost left and "
        "right pair that was recorded; else the first two scalp channels, or the only channel.",
    )
    conditions: Names = Field((), description=_ONLY_THESE)
    bands: dict[BandName, tuple[float, float]] = Field(
        STANDARD_BANDS,
        min_length=1,
        description="The filter bank, as `name: [low, high]` in Hz. Wada and Shimizu's.",
    )
    remove: Names = Field(
        ("alpha",),
        description="For each of these bands, write the EEG without it as EDF. Our choice among "
        "Wada and Shimizu's examples.",
    )
    isolate: Names = Field(
        (), description="For each of these bands, write its filter's running output as EDF."
    )
    integration_seconds: float = Field(
        WINDOW_SECONDS, ge=1, le=600, description="The span of an integral. Wada and Shimizu's."
    )
    filter_order: int = Field(
        BANK_ORDER,
        ge=1,
        le=8,
        description="Of the Butterworth filters. A higher order parts the bands more sharply "
        "and rings for longer. Ours.",
    )
    alpha_amplitude: float = Field(
        ALPHA_AMPLITUDE_UV,
        gt=0,
        description="The tachogram gives a frequency for waves above this many µV, peak to "
        "peak. Ours, from the alpha index.",
    )

    @model_validator(mode="after")
    def _bands_are_sound(self) -> Self:
        for name, (low, high) in self.bands.items():
            if low < LOWEST_EDGE_HZ or round(high - low, 9) < LOWEST_EDGE_HZ:
                raise ValueError(
                    f"band `{name}` must be [low, high], from {LOWEST_EDGE_HZ} Hz up and at least "
                    f"{LOWEST_EDGE_HZ} Hz wide"
                )
        for key in ("remove", "isolate"):
            for name in getattr(self, key):
                if name not in self.bands:
                    hint = did_you_mean(name, self.bands)
                    raise ValueError(f"`{key}` names `{name}`, which is not in `bands`. {hint}")
        return self
