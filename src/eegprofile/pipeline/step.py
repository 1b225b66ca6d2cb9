"""A script's view of its rule: named files, the settings that the rule declares, and notes."""

import gc
import json
import re
import sys
import time
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from eegprofile.cohort.recording import RecordingEntry
from eegprofile.errors import AnalysisStopped, InputError
from eegprofile.files import write_table, write_text
from eegprofile.notes import Notes
from eegprofile.pipeline.cohort import Cohort
from eegprofile.pipeline.fingerprints import checksum, files_of
from eegprofile.pipeline.losses import check_losses
from eegprofile.pipeline.plan import Analysis, Plan
from eegprofile.pipeline.record import Record
from eegprofile.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

Result = TypeVar("Result")
Section = TypeVar("Section", bound=Settings)
ERROR_PREFIX = "eegprofile: "


class Step:
    def __init__(self, call: dict[str, Any], declared: dict[str, Any]) -> None:
        self.plan = Plan.load(Path(call["plan"]))
        self.wildcards: dict[str, str] = call["wildcards"]
        self.record = Record()
        self.notes = self.record.notes
        self._call = call
        self._declared = declared

    @property
    def analysis(self) -> Analysis:
        return self.plan.analyses[self._call["folder"]]

    @property
    def cohort(self) -> Cohort:
        return self.analysis.cohort

    @property
    def seed(self) -> int:
        return int(self._declared["seed"])

    def settings(self, kind: type[Section]) -> Section:
        """Only the keys that the rule declares: reading another fails, and cannot go stale."""
        settings = self.analysis.settings.model_copy()
        assert isinstance(settings, kind)
        for key in set(settings.__dict__) - set(self._declared):
            del settings.__dict__[key]
        return settings

    def inputs(self, name: str) -> list[Path]:
        return [Path(path) for path in self._call["input"].get(name, [])]

    def input(self, name: str) -> Path:
        (path,) = self.inputs(name)
        return path

    def output(self, name: str) -> Path:
        (path,) = self._call["output"][name]
        return Path(path)

    def read(self, name: str) -> "pd.DataFrame":
        """A table that an earlier step wrote. Parquet keeps the types of ids and labels."""
        import pandas as pd

        (path,) = (path for path in self.inputs(name) if path.suffix == ".parquet")
        return pd.read_parquet(path)

    def write(self, name: str, table: "pd.DataFrame") -> None:
        """Write to each path of this output. A CSV of made-up data gets an `origin` column."""
        for path in map(Path, self._call["output"][name]):
            labelled = path.suffix == ".csv" and self.cohort.origin != "recorded"
            write_table(path, table.assign(origin=self.cohort.origin) if labelled else table)

    def each_recording(
        self, work: Callable[[RecordingEntry], Result], only: Sequence[RecordingEntry] | None = None
    ) -> list[Result]:
        """Apply `work` to the batch. A recording that it refuses is excluded, with the reason."""
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress

        entries = self.analysis.batches[self.wildcards["batch"]] if only is None else only
        columns = (self.analysis.folder, BarColumn(20), MofNCompleteColumn(), "recordings")
        results = []
        with Progress(*columns, console=Console(stderr=True)) as progress:
            for entry in progress.track(entries):
                if not self.cohort.built_by:
                    self.record.checksums |= {str(p): checksum(p) for p in files_of(entry)}
                try:
                    results.append(work(entry))
                except InputError as error:
                    self.record.lost += 1
                    self.notes.exclude(entry.subject, "recording", str(error))
        return results

    def gather(self, name: str) -> "pd.DataFrame":
        """The batches' tables as one, by subject, so that the batching leaves no trace."""
        import pandas as pd

        parts = [pd.read_parquet(path) for path in self.inputs(name)]
        table = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
        if "subject" not in table:
            return table
        return table.sort_values("subject", kind="stable", ignore_index=True)

    def gather_notes(self, also_lost: int = 0) -> None:
        """Take over the notes of the input `batch_notes`, and fail if too much was lost."""
        if not self.cohort.recordings:
            return
        batches = Record.load(*self.inputs("batch_notes"))
        batches.notes.findings.sort(key=lambda finding: (finding.step, finding.message))
        batches.notes.exclusions.sort(key=lambda exclusion: exclusion.subject)
        self.record.add(batches)
        lost = batches.lost + also_lost + self.cohort.listed - len(self.cohort.recordings)
        reasons = Notes(exclusions=self.cohort.notes.exclusions + self.notes.exclusions)
        check_losses(lost, self.cohort.listed, self._declared["max_excluded_share"], reasons)


def run_step(main: Callable[[Step], None]) -> None:
    """Run a script: store its notes, log them, and end a user's mistake without a traceback."""
    gc.freeze()  # else the collector walks through every imported module, again at exit
    log = Path(sys.argv[1])
    call, declared = json.load(sys.stdin)
    try:
        step = Step(call, declared)
        main(step)
        if "notes" in call["output"]:
            step.record.save(step.output("notes"))
        lines = [f"{found.level}: {found.message}\n" for found in step.notes.findings]
        write_text(log, "".join(lines) + _cost())
    except (InputError, AnalysisStopped, OSError) as error:
        message = "".join(f"{ERROR_PREFIX}{line}\n" for line in str(error).splitlines())
        sys.stderr.write(message)
        if not isinstance(error, OSError):  # a full disk has no room for the log either
            write_text(log, message)
        sys.exit(1)
    except Exception:
        write_text(log, traceback.format_exc())
        raise


def _cost() -> str:
    """For sizing cluster jobs. Only Linux tells a process's own peak memory."""
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    memory = f" and {int(peak[1]) / 1024:.0f} MB" if peak else ""
    return f"This job took {time.process_time():.1f} s{memory}.\n"
