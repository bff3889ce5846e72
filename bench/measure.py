"""Timing whole processes, and runs of the solver whose answers can be checked."""

import json
import os
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = os.environ.get("LEEWARD", str(ROOT / "build" / "leeward"))
CORES = len(os.sched_getaffinity(0))

Case = dict[str, Any]


@dataclass(frozen=True)
class Process:
    seconds: float
    peak_bytes: int
    stdout: str


@dataclass(frozen=True)
class Run:
    """A finished run: its cost, and its probes."""

    seconds: float
    peak_bytes: int
    solve_seconds: float
    point_stages: float
    points: int
    probes: xr.Dataset

    @property
    def rate(self) -> float:
        """Millions of point-stages a second."""
        return self.point_stages / self.solve_seconds / 1e6


@dataclass(frozen=True)
class Spread:
    """Repeated measurements of one figure."""

    values: Sequence[float]

    @property
    def median(self) -> float:
        return statistics.median(self.values)

    def __str__(self) -> str:
        half_range = (max(self.values) - min(self.values)) / 2 / self.median
        size = f"{self.median:.0f}" if self.median >= 100 else f"{self.median:.3g}"
        return f"{size} ± {half_range:.0%}" if len(self.values) > 1 else size


def alternate(count: int, *measures: Callable[[], float]) -> list[Spread]:
    """Takes the measures in turn, so that a slow spell of the machine falls on all of them."""
    rounds = [[measure() for measure in measures] for _ in range(count)]
    return [Spread(values) for values in zip(*rounds, strict=True)]


@contextmanager
def scratch_folder() -> Iterator[Path]:
    folder = Path(tempfile.mkdtemp(prefix="leeward-bench-"))
    try:
        yield folder
    finally:
        shutil.rmtree(folder)


def launch(command: Sequence[str], environment: Mapping[str, str] | None = None) -> Process:
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        start = time.perf_counter()
        child = subprocess.Popen(
            command, stdout=stdout, stderr=stderr, env={**os.environ, **(environment or {})}
        )
        _, child.returncode, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        stdout.seek(0)
        stderr.seek(0)
        if child.returncode != 0:
            raise RuntimeError(f"{' '.join(command)} failed:\n{stderr.read()}")
        return Process(seconds, 1024 * usage.ru_maxrss, stdout.read())


def run(case: Case, threads: int, *, lean: bool = True) -> Run:
    """`lean` leaves out the viewers' files and every field but p."""
    if lean:
        output = {"paraview": False, "ncview": False, "snapshots": {"fields": ["p"]}}
        case = {**case, "output": {**output, "surface": False, **case.get("output", {})}}
    with scratch_folder() as folder:
        (folder / "case.yaml").write_text(json.dumps(case))
        options = ["-o", str(folder / "out"), "--threads", str(threads), "--quiet"]
        process = launch([PROGRAM, "run", str(folder / "case.yaml"), *options])
        with xr.open_dataset(folder / "out" / "result.nc", decode_times=False) as result:
            names = [name for name in result.variables if str(name).startswith("probe_")]
            return Run(
                process.seconds,
                process.peak_bytes,
                float(result.solve_seconds),
                float(result.point_stages),
                int(result.x.size),
                result[names].load(),
            )


def relative_error(computed: ArrayLike, exact: ArrayLike) -> float:
    return float(np.abs(np.subtract(computed, exact)).max() / np.abs(exact).max())


def require(error: float, limit: float, what: str) -> None:
    """A fast wrong answer is no result."""
    if not error <= limit:
        raise RuntimeError(f"{what} is wrong: its error is {error:.2g}, over {limit:.2g}")


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)
