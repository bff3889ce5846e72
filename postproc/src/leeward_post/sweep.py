"""Runs a case over lists of `--set` values."""

import hashlib
import json
import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import yaml

from .errors import BadInput
from .result import open_result

BAD_INPUT = 2


def find_solver(given: str | None = None) -> str:
    """The one given, or else $LEEWARD, or `leeward` on the PATH, or build/leeward."""
    named = given or os.environ.get("LEEWARD")
    for candidate in [named] if named else ["leeward", "build/leeward"]:
        if found := shutil.which(candidate):
            return found
    raise BadInput(f"cannot find the solver '{named or 'leeward'}'; give its path with --leeward")


def parse_setting(text: str) -> tuple[str, list[str]]:
    """Splits KEY=A,B,C at the commas outside brackets and quotes; each value stays as written."""
    key, _, values = text.partition("=")
    source = f"[{values}]"
    try:
        node = yaml.compose(source, Loader=yaml.BaseLoader)
        items = node.value if isinstance(node, yaml.SequenceNode) else []
    except yaml.YAMLError:
        items = []
    if not key or not items:
        raise BadInput(
            f"--set {text}: expected KEY=VALUE,VALUE,... as in absorber.cells=10,20 or "
            "'grid.points=[51,180],[101,360]'"
        )
    return key, [source[item.start_mark.index : item.end_mark.index] for item in items]


@dataclass(frozen=True)
class Run:
    values: dict[str, str]
    folder: Path

    @property
    def arguments(self) -> list[str]:
        return [word for key, value in self.values.items() for word in ("--set", f"{key}={value}")]

    @property
    def record(self) -> Path:
        """Holds the case that the run was started from."""
        return self.folder / "sweep.json"

    def status(self) -> str:
        if not (self.folder / "result.nc").exists():
            return "pending"
        try:
            with open_result(self.folder) as result:
                return result.status
        except BadInput:
            return "unreadable"


def _folder_name(values: dict[str, str]) -> str:
    """The same for the same values, wherever they stand in the lists."""
    words = "_".join(f"{key.split('.')[-1]}-{value}" for key, value in sorted(values.items()))
    digest = hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:8]
    return f"{re.sub(r'[^A-Za-z0-9._]+', '-', words)[:80].strip('-.')}-{digest}"


class Sweep:
    """Every combination of the values, the last key fastest; if `zipped`, the nth of each list."""

    def __init__(
        self, case: Path, settings: Sequence[str], folder: Path | None = None, zipped: bool = False
    ) -> None:
        if not case.is_file():
            raise BadInput(f"{case}: no such case file")
        self.case, self.folder = case, folder or Path("out") / f"{case.stem}-sweep"
        lists = dict(map(parse_setting, settings))
        if not lists or len(lists) < len(settings):
            raise BadInput("give each key once, with its values: --set absorber.cells=10,16,24")
        self.varied = [key for key, values in lists.items() if len(values) > 1] or list(lists)
        longest = max(map(len, lists.values()))
        if zipped and any(len(values) not in (1, longest) for values in lists.values()):
            raise BadInput("with --zip each list must be as long as the others, or one value")
        in_step = ([values[n % len(values)] for values in lists.values()] for n in range(longest))
        rows = dict.fromkeys(map(tuple, in_step) if zipped else product(*lists.values()))
        choices = [dict(zip(lists, row, strict=True)) for row in rows]
        self.runs = [Run(each, self.folder / _folder_name(each)) for each in choices]

    def label(self, run: Run) -> str:
        return ", ".join(f"{key}={run.values[key]}" for key in self.varied)

    def _fingerprint(self, run: Run) -> str:
        digest = hashlib.sha256(self.case.read_bytes()).hexdigest()
        return json.dumps({"case_sha256": digest, "set": run.values}, sort_keys=True)

    def is_stale(self, run: Run) -> bool:
        """Whether the folder holds a result of something other than today's case."""
        if not (run.folder / "result.nc").exists():
            return False
        return not run.record.exists() or run.record.read_text() != self._fingerprint(run)

    def status(self, run: Run) -> str:
        return "stale" if self.is_stale(run) else run.status()

    def is_finished(self, run: Run) -> bool:
        return self.status(run) in ("complete", "diverged")

    def check(self, run: Run, solver: str, force: bool = False) -> None:
        """Raises BadInput if the run could not start, or would replace another case's result."""
        if self.is_stale(run) and not force:
            raise BadInput(
                f"{run.folder} holds a result from before {self.case} changed; "
                "run it again with --force, or choose another folder with -o"
            )
        command = [solver, "check", str(self.case.absolute()), *run.arguments]
        checked = subprocess.run(command, capture_output=True, text=True, check=False)
        if checked.returncode == BAD_INPUT:
            raise BadInput(f"{self.label(run)}: {checked.stderr.strip()}")

    def prepare(self, run: Run, force: bool = False) -> None:
        """Makes the run's folder, and records in it which case it is for."""
        run.folder.mkdir(parents=True, exist_ok=True)
        if force and self.is_stale(run):  # or a failed start would pass the old result off as new
            for name in ("result.nc", "checkpoint.nc"):
                (run.folder / name).unlink(missing_ok=True)
        run.record.write_text(self._fingerprint(run))

    def start(self, run: Run, solver: str, options: Sequence[str] = (), force: bool = False) -> int:
        """Runs one, from its checkpoint if it has one, and returns the solver's exit status."""
        resume = not force and (run.folder / "checkpoint.nc").exists()
        self.prepare(run, force)
        command = [solver, "run", str(self.case.absolute()), "-o", str(run.folder.absolute())]
        command += [*run.arguments, *options, "--resume" if resume else "--force"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            try:
                return process.wait()
            except KeyboardInterrupt:
                process.wait()  # it has had the signal too, and is writing its checkpoint
                raise
