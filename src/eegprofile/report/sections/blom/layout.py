"""The order of the section, step by step. It ends where the chain did."""

import numpy as np
import pandas as pd

from eegprofile.blom.acquisition import Acquisition
from eegprofile.blom.norms_file import Norms
from eegprofile.blom.regression import choose_montage
from eegprofile.blom.settings import BlomSettings
from eegprofile.report.section import Results, Section
from eegprofile.report.sections.blom import figures, validation, words


def build(section: Section, results: Results) -> None:
    settings = results.settings
    assert isinstance(settings, BlomSettings)
    norms = Norms.model_validate_json((results.out / results.folder / "norms.json").read_bytes())
    montage = choose_montage(results.table("regression"), settings.montage)
    section.title = "Blom's chain"
    section.summary = words.findings(results, settings)
    section.methods = words.methods(results, settings, norms.acquisition, montage)
    _people(section, results, norms.acquisition)
    _tests(section, results, settings)
    if montage:
        _combines(section, results, montage)
    if len(results.table("loadings")):
        _factors(section, results, settings)
    if norms.process_variables:
        _norms(section, results, norms)
    _asymmetry(section, results)
    validation.add(section, results, settings)
    _replication(section, results, settings)


def _people(section: Section, results: Results, acquisition: Acquisition) -> None:
    section.heading("People")
    people, regression = results.table("classes"), results.table("regression")
    left_out = {each.subject for each in results.notes.exclusions if each.subject}
    outside = left_out - set(people["subject"])
    before = {each.subject for each in results.notes.exclusions if each.step != "classes"} & outside
    stages = {
        "named in the input": len(people) + len(outside),
        "with data and a participants row": len(people) + len(outside - before),
        "in a class: ANOVAs, asymmetry": len(people),
        "with every selected value: combines, regression": regression["n"].max()
        if len(regression)
        else 0,
        "scored: weights, norms": len(results.table("scores")),
    }
    flow = pd.DataFrame({"step": list(stages), "people": list(stages.values())})
    section.table(flow.assign(lost=-flow["people"].diff()), "People in and out at each step.")
    sizes = people.sort_values("class_number").groupby("class", sort=False).size()
    section.paragraph(
        "Classes: " + "; ".join(f"{label} (n = {n})" for label, n in sizes.items()) + "."
    )
    if acquisition.source != "recordings":
        return
    spectra = results.table("spectra").set_index("subject")
    section.figure(
        figures.spectra(spectra),
        "spectra",
        "Each recording's spectrum (the median over its derivations) and the cohort's median. "
        "The three furthest from it are named.",
    )
    section.table(
        results.table("quality").drop(columns="remarks"),
        "Quality of each recording, with its log spectrum to 30 Hz. Contamination is the power of "
        "the worst channel in the worst epoch used, over that channel's median; amplitude is the "
        "RMS in µV.",
        digits=1,
        folded=True,
        curves=np.log10(spectra.to_numpy()),
    )


def _tests(section: Section, results: Results, settings: BlomSettings) -> None:
    anova = results.table("anova")
    if anova.empty:
        return
    section.heading("ANOVA and selection")
    for name, factor in {"criterion": settings.criterion, "sex": "sex"}.items():
        tests = anova[anova["factor"] == factor]
        if len(tests) and (name == "criterion" or settings.criterion != "sex"):
            survivors = [int((tests[column] < 0.05).sum()) for column in ("p", "p_fdr", "p_holm")]
            section.figure(
                figures.significance(tests),
                f"anova_{name}",
                f"ANOVA by {factor}; grey cells could not be tested. Of {tests['p'].count()} "
                "tests, "
                "{} have p < .05, {} after false-discovery adjustment (dots), and {} after "
                "Holm's.".format(*survivors),
            )
    selection = results.table("selection")
    shown = selection.sort_values("selected", ascending=False, kind="stable")
    section.table(shown.drop(columns="montages_passed"), "The selection of variables.", folded=True)


def _combines(section: Section, results: Results, montage: str) -> None:
    section.heading("Combines and regression")
    combines, regression = results.table("combines"), results.table("regression")
    if figure := figures.combines_on_head(combines[combines["montage"] == montage]):
        section.figure(
            figure,
            "combines",
            f"The combines of montage {montage}. Channels with one number and colour are averaged; "
            "open circles mark residual combines.",
        )
    section.table(combines, "All combines.", folded=True)
    cells = regression.assign(
        cell=[f"{row.R:.2f} ({row.R_cross_validated:.2f})" for row in regression.itertuples()]
    )
    wide = cells.set_index(["variable", "montage"])["cell"].unstack(sort=False)
    section.table(
        wide.reset_index().replace("nan (nan)", None),
        "Multiple R of the criterion on each variable's combines, by montage; in brackets, with "
        "each person left out in turn. Both follow a selection made on the same people.",
    )


def _factors(section: Section, results: Results, settings: BlomSettings) -> None:
    section.heading("Factor analysis and weights")
    loadings, weights = results.table("loadings"), results.table("weights")
    section.figure(
        figures.loadings(loadings[loadings["fit"] == "all"], weights, settings.salient_loading),
        "loadings",
        "Rotated loadings of all combines within classes. Dashed lines mark a salient loading; "
        "the name on the left says which process variable a combine joined.",
    )
    section.table(
        results.table("factor_fit"),
        "Sampling adequacy (KMO), Bartlett's test of sphericity, and the fit of the model. An "
        "RMSEA above about 0.1 means that the factors leave much of the structure unexplained.",
    )
    if len(weights):
        columns = ["process_variable", "variable", "loading", "weight", "channels"]
        section.table(weights[columns], "Van Nooten's loadings (a) and weights (b).", digits=4)


def _norms(section: Section, results: Results, norms: Norms) -> None:
    section.heading("Process variables and norms")
    table = results.table("norms")
    scores = results.table("scores").merge(results.table("classes")[["subject", "value"]])
    whole = table[table["side"] == "both"]
    section.figure(
        figures.growth(scores, whole, results.table("centiles"), norms.criterion),
        "growth",
        "Each person, and the class means with two standard errors. Where the criterion is a "
        "number, the bands are the smooth norms' central 50, 80 and 95%.",
    )
    shares = results.table("variance_shares")
    section.table(
        shares.rename(columns={"age_percent": f"{norms.criterion} %"}).rename(
            columns=lambda name: name.replace("_percent", " %")
        ),
        "Where each process variable's variance comes from, and its ANOVA by class.",
    )
    if len(correlations := results.table("correlations")):
        section.table(correlations, "Correlation of the process variables within classes.")
    section.table(table.dropna(axis=1, how="all"), "Norms by class and side.", folded=True)


def _asymmetry(section: Section, results: Results) -> None:
    table = results.table("asymmetry")
    if table.empty:
        return
    section.heading("Asymmetry")
    found = table[table["p_below"].notna()]
    section.paragraph(
        f"Of {table['p'].count()} paired tests of homologous channels, {len(found)} have p < .01, "
        f"and {(table['p_holm'] < 0.05).sum()} have p < .05 after Holm's adjustment."
    )
    if len(found):
        section.table(
            found[
                [
                    "montage",
                    "variable",
                    "left",
                    "right",
                    "percent",
                    "power_percent",
                    "t",
                    "p",
                    "p_holm",
                ]
            ],
            "Right against left, at p < .01. `percent` is of the values as analysed, as in Blom's "
            "tables; `power_percent` is of the powers themselves.",
            digits=1,
            folded=True,
        )


def _replication(section: Section, results: Results, settings: BlomSettings) -> None:
    if not results.has("replication") or (table := results.table("replication")).empty:
        return
    section.heading("Beside Blom's results")
    if settings.criterion.casefold() != "age":
        section.paragraph("Blom's criterion was age, so only combines and weights are compared.")
    elif figure := figures.beside_blom(results.table("norms"), results.table("weights")):
        section.figure(
            figure,
            "replication",
            "Class means of Blom's process variables and of the closest ones here, in pooled SDs "
            "from the mean at the middle of Blom's ages (or at the cohort's nearest class).",
        )
    for aspect, rows in table.groupby("aspect", sort=False):
        shown = rows.drop(columns="aspect").dropna(axis=1, how="all")
        section.table(shown, f"Blom and this cohort: {aspect}.", folded=len(rows) > 10)
