"""Runs the program as a user would. Tests get a `Leeward` from the `leeward` fixture."""

import json
import os
import subprocess
from pathlib import Path

import xarray as xr
import yaml

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("LEEWARD", ROOT / "build" / "leeward")).resolve()
CASES = ROOT / "cases"
# Without -noreset the server restarts between ParaView's first two connections, and may miss one.
SCREEN = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1600x1200x24 -noreset"]


def plain(value):
    """`value` with NumPy arrays, NumPy scalars and paths turned into what YAML can hold."""
    return json.loads(
        json.dumps(value, default=lambda v: v.tolist() if hasattr(v, "tolist") else str(v))
    )


def set_options(overrides):
    """`--set` options from {"dotted.key": value}. Strings are passed as the YAML they spell."""
    options = []
    for key, value in (overrides or {}).items():
        text = value if isinstance(value, str) else json.dumps(plain(value))
        options += ["--set", f"{key}={text}"]
    return options


def load(path, group=None):
    """A netCDF file, read whole. `result.encoding["source"]` is its path."""
    return xr.load_dataset(path, group=group, decode_times=False, decode_timedelta=False)


class Leeward:
    """The program, working in `folder`. A case is a dict, YAML text, or the Path of a file.

    Cases are marched unless `solver` or an override says otherwise; None leaves it to the case.
    """

    def __init__(self, folder, solver="time"):
        self.folder = folder
        self.solver = solver
        self.last = None  # the latest finished process, with its stdout and stderr
        self.output = None  # the latest run's folder
        self._count = 0

    def __call__(self, *arguments, status=0, **options):
        """Runs any command and asserts its exit status, unless `status` is None."""
        self.last = subprocess.run(
            [PROGRAM, *map(str, arguments)],
            cwd=self.folder,
            capture_output=True,
            text=True,
            check=False,
            **{"timeout": 3600, **options},
        )
        assert status in (None, self.last.returncode), (
            f"exit status {self.last.returncode}, not {status}:\n{self.last.stderr}"
        )
        return self.last

    def case_file(self, case):
        if isinstance(case, Path):
            return case
        path = self.folder / "case.yaml"
        path.write_text(case if isinstance(case, str) else yaml.safe_dump(plain(case)))
        return path

    def _set_options(self, overrides):
        return set_options(
            {**({"solver": self.solver} if self.solver else {}), **(overrides or {})}
        )

    def run_arguments(self, case, overrides=None, *, threads=1, viewers=False, output=None):
        """The words of a `run` command, into a new folder unless `output` names one."""
        self._count += 1
        self.output = self.folder / (output or f"out-{self._count}")
        if not viewers:
            overrides = {"output.paraview": False, "output.ncview": False, **(overrides or {})}
        options = ["-o", self.output, "--threads", threads, *self._set_options(overrides)]
        return [str(word) for word in ("run", self.case_file(case), *options)]

    def run(self, case, overrides=None, *, flags=(), status=0, **settings):
        """Runs a case and returns its result.nc. `settings` are those of `run_arguments`."""
        self(*self.run_arguments(case, overrides, **settings), *flags, status=status)
        return self.result()

    def result(self, group=None):
        """The latest run's result.nc, or one of its groups, such as "body_1"."""
        return load(self.output / "result.nc", group)

    def json(self, *arguments):
        return json.loads(self(*arguments, "--json").stdout)

    def check(self, case, overrides=None):
        """The report of `check --json`."""
        return self.json("check", self.case_file(case), *self._set_options(overrides))

    def refusal(self, case, overrides=None, *, command="check"):
        """Asserts that the case is refused as bad input, and returns the message."""
        return self(command, self.case_file(case), *self._set_options(overrides), status=2).stderr
