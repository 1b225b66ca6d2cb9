"""The workflow on a features table and on a spectra table."""

import numpy as np
import pandas as pd
import pytest
from cohorts import planted
from support import contents, eegprofile, run_workflow

from eegprofile import InputError, load_norms

pytestmark = pytest.mark.workflow


def config_for(folder, features, participants, **blom):
    features.to_csv(folder / "features.csv", index=False)
    participants.to_csv(folder / "participants.csv", index=False)
    return {"features": "features.csv", "participants": "participants.csv", "blom": blom}


def test_a_chain_that_stops_still_delivers_and_says_what_to_change(tmp_path):
    features, participants = planted(effect=0)
    config = config_for(tmp_path, features, participants, validation={"folds": 2, "bootstrap": 2})
    done = run_workflow(config | {"score": {"norms": "out/blom/norms.json"}}, tmp_path / "out")
    assert "Stopped (score, scoring)" in done.stdout
    assert "Stopped (blom, selection): No variable is selected" in done.stdout
    assert "name <code>variables</code>" in (tmp_path / "out" / "report.html").read_text()
    assert len(pd.read_csv(tmp_path / "out" / "blom" / "anova.csv")) == 3 * 72
    weights = pd.read_csv(tmp_path / "out" / "blom" / "weights.csv")
    assert weights.empty
    assert {"process_variable", "loading", "weight"} <= set(weights.columns)
    with pytest.raises(InputError, match="stopped early"):
        load_norms(tmp_path / "out" / "blom" / "norms.json")


def test_resamples_do_not_depend_on_the_cores(tmp_path):
    validation = {"folds": 3, "repeats": 2, "bootstrap": 4}
    run_workflow(config_for(tmp_path, *planted(), validation=validation), tmp_path / "one")
    tables = ["blom/held_out.csv", "blom/cross_validation.csv"]
    done = eegprofile("run", "one.yaml", *tables, "--out", "two", "--cores", "2", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert set(tables) <= contents(tmp_path / "two").keys()
    assert contents(tmp_path / "two").items() <= contents(tmp_path / "one").items()
    assert "misses the age of held-out people" in (tmp_path / "one" / "report.html").read_text()


def test_real_spectra_give_a_pv1_that_falls_with_age(shared_data, tmp_path):
    folder = shared_data / "children-spectra"
    config = {
        "participants": folder / "participants.tsv",
        "spectra": folder / "spectra.csv",
        "blom": {"classes": [10, 12, 14, 18], "condition": "closed"},
    }
    done = run_workflow(config, tmp_path / "out")
    norms = pd.read_csv(tmp_path / "out" / "blom" / "norms.csv").query(
        "process_variable == 'PV1' and side == 'both'"
    )
    assert norms["n"].sum() == 111
    assert (np.diff(norms["mean"]) < 0).all()
    assert "cover only part of their band" in done.stdout
