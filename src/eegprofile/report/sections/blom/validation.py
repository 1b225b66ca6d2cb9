"""Would it hold in other people? Cross-validation and the bootstrap, in words and figures."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.special import ndtri

from eegprofile.blom.settings import BlomSettings
from eegprofile.report.section import Results, Section
from eegprofile.report.sections.blom.figures import combine_labels
from eegprofile.report.style import COLOURS, GREY, panels


def _has(results: Results, name: str) -> bool:
    return results.has(name) and len(results.table(name)) > 0


def findings(results: Results, settings: BlomSettings) -> list[str]:
    if not _has(results, "cross_validation"):
        return [
            "These figures come from the people that the chain was fitted on, which flatters it. "
            "`validation: {}` tests it on held-out people."
        ]
    table = results.table("cross_validation").set_index("predictor")
    if table["mae"].notna().all():
        own, ridge, baseline = table.loc[["PV1", "ridge", "baseline"], "mae"]
        skill = (
            f"PV1 misses the {settings.criterion} of held-out people by {own:.2f} on average, "
            f"against {baseline:.2f} for guessing the mean and {ridge:.2f} for a ridge regression."
        )
    else:
        own, ridge, baseline = table.loc[["PV1", "ridge", "baseline"], "error_rate"]
        skill = (
            f"PV1 puts {own:.0%} of held-out people in the wrong class, against {baseline:.0%} for "
            f"guessing the largest class and {ridge:.0%} for a ridge classifier."
        )
    first = table.loc["PV1"]
    if first["r2"] <= 0:
        skill += " By its squared error, it is no better than that guess."
    if pd.isna(first["z_sd"]):
        return [skill]
    return [
        f"{skill} Held-out z has a mean of {first['z_mean']:z.2f} and an SD of {first['z_sd']:.2f} "
        "(ideally 0 and 1)."
    ]


def methods(results: Results, settings: BlomSettings) -> list[str]:
    sentences = []
    if settings.validation and _has(results, "cross_validation"):
        sentences.append(
            "The whole chain, selection included, was cross-validated in "
            f"{settings.validation.folds} "
            f"folds stratified by class ({settings.validation.repeats}×), beside a ridge model on "
            "all complete variables."
        )
    if settings.validation and _has(results, "bootstrap_selection"):
        sentences.append(
            f"Stability was assessed in {settings.validation.bootstrap} bootstrap resamples drawn "
            f"within classes (seed {results.seed}), with factors matched by congruence."
        )
    return sentences


def add(section: Section, results: Results, settings: BlomSettings) -> None:
    if _has(results, "cross_validation"):
        section.heading("Cross-validation")
        summary = results.table("cross_validation")
        section.table(
            summary.dropna(axis=1, how="all"),
            "Held-out error. `r2` is the skill over the baseline; `fell_back` is the share of "
            "predictions for which a fold's chain had no such process variable.",
        )
        if summary["mae"].notna().all():
            section.figure(
                _held_out(results.table("held_out"), settings.criterion),
                "cross_validation",
                "Held-out predictions, and held-out z against the normal quantiles. An EEG age "
                "past the norms is held at their end.",
            )
    if _has(results, "bootstrap_selection"):
        _bootstrap(section, results)


def _bootstrap(section: Section, results: Results) -> None:
    section.heading("Bootstrap")
    weights, pairs = results.table("bootstrap_weights"), results.table("bootstrap_pairs")
    section.figure(
        _stability(results.table("bootstrap_selection"), weights),
        "bootstrap",
        "How often each variable was selected (blue: selected in the full sample), and the weights "
        "with 95% intervals. Resampling repeats people, so variables are selected more often "
        "than they would be in new cohorts.",
    )
    if len(weights):
        section.table(
            weights, "Weights, with the share of resamples that kept each combine.", folded=True
        )
    if len(pairs):
        means = pairs.pivot_table("share", ["montage", "variable"], "combined", sort=False)
        names = {True: "pairs that are combined", False: "other pairs"}
        section.table(
            means.rename(columns=names).reset_index(),
            "How often two channels were in one combine, on average; bootstrap_pairs.csv has each "
            "pair.",
            folded=True,
        )


def _held_out(held_out: pd.DataFrame, criterion: str) -> Figure:
    figure, axes = panels(3)
    first = held_out[held_out["repeat"] == 1]
    limits = first["observed"].min(), first["observed"].max()
    for ax, name in zip(axes, ("PV1", "ridge"), strict=False):
        own = first[first["predictor"] == name]
        ax.plot(limits, limits, color=GREY, linewidth=1)
        ax.scatter(
            own["observed"],
            own["predicted"],
            s=12,
            alpha=0.55,
            linewidths=0,
            rasterized=len(own) > 2000,
        )
        ax.set(title=name, xlabel=criterion, ylabel=f"predicted {criterion}")
    axes[1].sharey(axes[0])
    axes[2].axline((0, 0), slope=1, color=GREY, linewidth=1)
    for name, z in first.dropna(subset="z").groupby("predictor")["z"]:
        axes[2].plot(ndtri((np.arange(len(z)) + 0.5) / len(z)), np.sort(z), label=name)
        axes[2].legend()
    axes[2].set(title="Calibration", xlabel="normal quantile", ylabel="held-out z")
    return figure


def _stability(selection: pd.DataFrame, weights: pd.DataFrame) -> Figure:
    height = 1 + 0.17 * min(60, max(len(selection), len(weights)))
    figure, axes = panels(2 if len(weights) else 1, height=height)
    colours = np.where(selection["selected"], COLOURS[0], GREY)
    axes[0].barh(selection["variable"], selection["share"], color=colours)
    axes[0].set(xlim=(0, 1), ylim=(len(selection) - 0.4, -0.6), xlabel="share of resamples")
    if len(weights):
        rows = np.arange(len(weights))
        axes[1].axvline(0, color=GREY, linewidth=1)
        axes[1].hlines(rows, weights["low"], weights["high"], color=COLOURS[0])
        axes[1].plot(weights["weight"], rows, "o", markersize=4)
        axes[1].set_yticks(rows, weights["process_variable"] + ": " + combine_labels(weights))
        axes[1].set(ylim=(len(weights) - 0.4, -0.6), xlabel="weight")
    return figure
