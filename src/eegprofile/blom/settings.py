"""The `blom` section of a config."""

from itertools import pairwise
from math import ceil
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from eegprofile.settings import AnalysisSettings, Settings
from eegprofile.wording import did_you_mean

RESAMPLES_PER_JOB = 50
Share = Annotated[float, Field(gt=0, le=1)]
FactorMethod = Literal["ml", "joreskog"]
ComponentRule = Annotated[int, Field(ge=1)] | Literal["kaiser", "parallel"]
WaveVariable = Literal["wave_index", "alpha_index", "delta_index"]


class ValidationSettings(Settings):
    folds: int = Field(10, ge=0, description="Cross-validation folds; 0 turns it off.")
    repeats: int = Field(1, ge=1, description="Times that the folds are drawn anew.")
    bootstrap: int = Field(200, ge=0, description="Bootstrap resamples; 0 turns it off.")

    def jobs(self, kind: Literal["folds", "bootstrap"]) -> range:
        if kind == "folds":
            return range(self.repeats if self.folds else 0)
        return range(ceil(self.bootstrap / RESAMPLES_PER_JOB))

    def resamples(self, job: int) -> range:
        return range(self.bootstrap)[job * RESAMPLES_PER_JOB : (job + 1) * RESAMPLES_PER_JOB]

    @field_validator("folds")
    @classmethod
    def _leaves_people_to_train_on(cls, folds: int) -> int:
        if folds == 1:
            raise ValueError("one fold leaves nobody to train on: use 2 or more, or 0 for none")
        return folds


# The keys that each step reads, which are those whose change reruns it.
SIGNAL_KEYS = ("condition", "montages", "epoch_seconds", "epochs", "min_epochs", "extra_variables")
CLASS_KEYS = ("criterion", "criterion_is_label", "classes", "criterion_range")
SELECTION_KEYS = ("variables", "selection_p", "channel_share", "montage_share")
COMBINE_KEYS = ("combines", "components", "combine_loading")
FACTOR_KEYS = ("montage", "factors", "factor_method", "salient_loading", "groups")
CHAIN_KEYS = ("criterion", *SELECTION_KEYS, *COMBINE_KEYS, *FACTOR_KEYS)


class BlomSettings(AnalysisSettings):
    criterion: str = Field("age", description="Any participants column: a number or a label.")
    classes: list[float] | None = Field(
        None,
        min_length=1,
        description="Cut points, each opening a class; people below the first form a class too. "
        "Default: whole years, or the labels; for another number, each of up to 12 values, else "
        "whole units.",
    )
    criterion_is_label: bool = Field(
        False, description="Take the criterion's numbers as codes for groups, without an order."
    )
    criterion_range: tuple[float, float] | None = Field(
        None, description="`[low, high]`: analyse only people from `low` to below `high`."
    )
    condition: str | None = Field(
        None, description="A value of the `condition` column, or an annotation's label."
    )
    montages: list[str] | dict[str, list[str]] | None = Field(
        None,
        min_length=1,
        description="Some of `[I, II, III, IV]`, or `{name: [F4, C4-P4, O1-Av]}`. Default: those "
        "of Blom's four that the recordings allow; a table's own channels.",
    )
    epoch_seconds: float = Field(10, ge=1, description="Length of an epoch (Blom).")
    epochs: int = Field(10, ge=1, description="Cleanest epochs to average (Blom).")
    min_epochs: int = Field(5, ge=1, description="A recording with fewer is left out (ours).")
    extra_variables: list[WaveVariable] = Field(
        [], description="Any of `wave_index`, `alpha_index`, `delta_index`, beside the 24."
    )
    selection_p: Share = Field(0.01, description="Selection: a channel counts below this p (Blom).")
    channel_share: Share = Field(
        0.5, description="Selection: share of a montage's channels that must count (Blom)."
    )
    montage_share: Share = Field(
        0.5, description="Selection: share of the montages that must pass (ours)."
    )
    variables: list[str] | None = Field(
        None, min_length=1, description="Skip the selection and use these."
    )
    combines: Literal["pca", "published"] = Field(
        "pca", description="`published` takes Blom's Table 7."
    )
    components: ComponentRule = Field(
        3, description="Components of each PCA (ours): a number, `kaiser` or `parallel`."
    )
    combine_loading: Share = Field(
        0.6, description="Channels above this loading on a component are averaged (Blom)."
    )
    montage: str | None = Field(
        None,
        description="The one carried into the factor analysis, or `best`. Default: III where "
        "present (Blom), else the best.",
    )
    factors: int = Field(2, ge=1, description="Factors to extract (Blom).")
    factor_method: FactorMethod = Field(
        "ml", description="`ml`, maximum likelihood (ours), or `joreskog`, his solution of 1963."
    )
    salient_loading: Share = Field(
        0.4, description="A combine belongs to a factor from this loading (ours)."
    )
    groups: Literal["estimated", "published"] = Field(
        "estimated",
        description="`published` takes the combines of each process variable from Table 9; it "
        "needs `combines: published` and montage III.",
    )
    validation: ValidationSettings | None = Field(
        None, description="`{}` cross-validates and bootstraps the whole chain."
    )

    @field_validator("classes")
    @classmethod
    def _cut_points_rise(cls, cuts: list[float] | None) -> list[float] | None:
        if any(low >= high for low, high in pairwise(cuts or [])):
            raise ValueError("each cut point must be larger than the one before")
        return cuts

    @field_validator("variables", "extra_variables", "montages")
    @classmethod
    def _nothing_twice(cls, names: list[str] | dict[str, list[str]] | None) -> object:
        for group in names.values() if isinstance(names, dict) else [names or []]:
            if repeated := [name for name in group if group.count(name) > 1]:
                raise ValueError(f"`{repeated[0]}` is listed twice")
        return names

    @model_validator(mode="after")
    def _choices_agree(self) -> Self:
        if "min_epochs" in self.model_fields_set and self.min_epochs > self.epochs:
            raise ValueError("`min_epochs` cannot exceed `epochs`")
        if self.criterion_is_label and (self.classes or self.criterion_range):
            raise ValueError("a label has no `classes` or `criterion_range`")
        if self.criterion_range and self.criterion_range[0] >= self.criterion_range[1]:
            raise ValueError("`criterion_range` must be [low, high]")
        if self.groups == "published" and (
            self.combines != "published" or self.montage not in (None, "III")
        ):
            raise ValueError("`groups: published` needs `combines: published` and montage III")
        if isinstance(self.montages, dict) and not all(self.montages.values()):
            raise ValueError("each of `montages` needs at least one channel")
        if self.montages and self.montage not in (None, "best", *self.montages):
            hint = did_you_mean(str(self.montage), [*self.montages, "best"])
            raise ValueError(f"`montage: {self.montage}` is not among `montages`. {hint}")
        return self
