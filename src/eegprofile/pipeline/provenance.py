"""What a reader needs to repeat a run."""

import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

from eegprofile.config import SECTIONS
from eegprofile.pipeline.fingerprints import checksum
from eegprofile.pipeline.plan import Plan

PACKAGES = (
    "eegprofile snakemake numpy scipy pandas statsmodels pingouin scikit-learn factor-analyzer "
    "mne edfio matplotlib"
)


def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {
        name: version(name) for name in PACKAGES.split()
    }


def provenance(plan: Plan, recording_checksums: dict[str, str]) -> dict[str, Any]:
    """It holds no date, so that the same inputs give the same bytes."""
    config = plan.config
    tables = {
        str(path): checksum(path)
        for name in config.sections
        for _, path in [*config.source_of(name), *config.sections[name]]
        if isinstance(path, Path) and path.is_file()
    }
    absent = {name for name in SECTIONS if name not in config.sections}
    return {
        "config": config.model_dump(mode="json", exclude=absent),
        "seed": config.seed,
        "origin": {
            folder: each.cohort.origin
            for folder, each in plan.analyses.items()
            if folder != "published"
        },
        "versions": versions(),
        "input_sha256": dict(sorted((tables | recording_checksums).items())),
    }
