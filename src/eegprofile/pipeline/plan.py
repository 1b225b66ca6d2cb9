"""The plan of a run: each analysis with its settings, cohort and batches, fixed before any job."""

import pickle
from dataclasses import dataclass, field
from pathlib import Path

from eegprofile.config import Config
from eegprofile.files import atomic
from eegprofile.pipeline.batches import Batches
from eegprofile.pipeline.cohort import Cohort
from eegprofile.pipeline.fingerprints import code_digest, digest
from eegprofile.settings import Settings

OWN_NORMS = "blom/norms.json"


@dataclass(frozen=True)
class Analysis:
    """`kind` is a config section; `folder` is where under the output folder its results go."""

    kind: str
    folder: str
    settings: Settings
    cohort: Cohort
    batches: Batches = field(default_factory=dict)


@dataclass(frozen=True)
class Plan:
    config: Config
    out: Path
    analyses: dict[str, Analysis]
    code: str = field(default_factory=code_digest)

    def makes(self, norms: Path | str) -> bool:
        return "blom" in self.analyses and norms == self.out / OWN_NORMS

    @property
    def has_lost_records(self) -> bool:
        """Without its records, Snakemake compares only dates and misses a changed setting."""
        return any(self.out.glob("work/*/notes")) and not any(
            self.out.glob(".snakemake/metadata/*")
        )

    def save(self) -> Path:
        """Store the plan for its jobs, under a name that no later plan can overwrite."""
        content = pickle.dumps(self)
        path = self.out / ".snakemake" / "plans" / f"{digest(content)}.pickle"
        with atomic(path) as partial:
            partial.write_bytes(content)
        return path

    @staticmethod
    def load(path: Path) -> "Plan":
        plan: Plan = pickle.loads(path.read_bytes())
        return plan
