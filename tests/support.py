"""Running the command line as a user would."""

import subprocess
import sys
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[1]


def eegprofile(*arguments, cwd=None):
    command = [sys.executable, "-m", "eegprofile", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)


def run_workflow(config, out, *options, check=True):
    """`config` is a path, or a dict that is saved beside `out`."""
    if isinstance(config, dict):
        path = out.parent / f"{out.name}.yaml"
        path.write_text(yaml.safe_dump(_plain(config), sort_keys=False), encoding="utf-8")
        config = path
    done = eegprofile("run", config, "--out", out, "--cores", "1", *options)
    if check:
        assert done.returncode == 0, done.stderr[-4000:]
    return done


def _plain(value):
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    return str(value) if isinstance(value, Path) else value
