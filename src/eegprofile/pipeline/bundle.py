"""Where the workflow's files are: inside the wheel, or in the checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE / "bundle" if (PACKAGE / "bundle" / "workflow").is_dir() else PACKAGE.parents[1]
SNAKEFILE = ROOT / "workflow" / "Snakefile"
PROFILES = ROOT / "workflow" / "profiles"
SCRIPTS = ROOT / "scripts"
DEFAULT_CONFIG = ROOT / "config" / "config.yaml"
# Hands the stored plan from the process that made it to Snakemake and its cluster jobs.
PLAN_VARIABLE = "EEGPROFILE_PLAN"
