"""Leeward beside Devito and Meep. A peer that is not installed is left out."""

import importlib.util
import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict

import numpy as np
import problems
from matplotlib.figure import Figure
from measure import CORES, ROOT, Spread, alternate, launch, relative_error, require, run, table
from problems import FreePulse

MEEP_PYTHON = os.environ.get("MEEP_PYTHON", "/usr/bin/python3")
PLOT = ROOT / "docs" / "images" / "time-to-accuracy.png"


@contextmanager
def devito(pulse: FreePulse) -> Iterator[Callable[[], float]]:
    """Gives a function that has Devito march the pulse, and returns its rate."""
    command = [sys.executable, str(ROOT / "bench" / "peer_devito.py"), json.dumps(asdict(pulse))]
    settings = {
        "DEVITO_LANGUAGE": "openmp",
        "DEVITO_LOGGING": "ERROR",
        "OMP_NUM_THREADS": str(CORES),
    }
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command, stdin=pipe, stdout=pipe, text=True, env=os.environ | settings
    ) as peer:

        def rate() -> float:
            print(file=peer.stdin, flush=True)
            if not (answer := peer.stdout and peer.stdout.readline()):
                raise RuntimeError("Devito failed")
            report = json.loads(answer)
            require(pulse.error(*report["samples"]), 1e-3, "Devito's pulse")
            return 4e-6 * pulse.steps * pulse.size**2 / float(report["seconds"])

        yield rate


def leeward_rate(pulse: FreePulse) -> float:
    """Without a layer or damping, as in Devito: a periodic box, or a ring between two walls."""
    case = pulse.case(time="rk4", damping=0, wall="sbp", arc_relief=False)
    sides = dict.fromkeys(("left", "right", "bottom", "top"), "periodic")
    case["boundaries"] = {"outer": "wall"} if pulse.polar else sides
    return pulse.run(CORES, case).rate


def kernel_row(pulse: FreePulse, repeats: int) -> list[object]:
    if not importlib.util.find_spec("devito"):
        return [*alternate(repeats, lambda: leeward_rate(pulse)), "not installed", ""]
    with devito(pulse) as devito_rate:
        theirs, ours = alternate(repeats, devito_rate, lambda: leeward_rate(pulse))
    return [ours, theirs, f"{ours.median / theirs.median:.1f}"]


def kernel(repeats: int) -> str:
    rows = [
        [name, f"{size}²", *kernel_row(FreePulse(polar, size, steps, mach), repeats + 2)]
        for name, polar, mach in (("box, Mach 0.5", False, 0.5), ("polar", True, 0))
        for size, steps in ((512, 250), (2048, 30))
    ]
    return table(["Grid", "Points", "Leeward", "Devito", "Ratio"], rows)


def has_meep() -> bool:
    try:
        return (
            subprocess.run(
                [MEEP_PYTHON, "-c", "import meep"], capture_output=True, check=False
            ).returncode
            == 0
        )
    except OSError:
        return False


def run_meep(resolution: int) -> tuple[float, float]:
    """Seconds and error. Its source has units of its own, so it gets the best complex factor."""
    script = str(ROOT / "bench" / "peer_meep.py")
    process = launch([MEEP_PYTHON, script, str(resolution), str(len(problems.SAMPLE_ANGLES))])
    values = np.array(json.loads(process.stdout.split("RESULT")[1].splitlines()[0])) @ [1, 1j]
    wanted = problems.line_source_field(1e-6)
    return process.seconds, relative_error(
        values * np.vdot(values, wanted) / np.vdot(values, values), wanted
    )


Point = tuple[int, Spread, float]  # points a wavelength, seconds, error


def meep_curve(repeats: int) -> list[Point]:
    curve: list[Point] = []
    for resolution in (20, 40, 60, 100, 140, 160, 200) if has_meep() else ():
        seconds, error = run_meep(resolution)
        more = [run_meep(resolution)[0] for _ in range(repeats - 1 if error <= 0.02 else 0)]
        curve.append((resolution, Spread([seconds, *more]), error))
        if error <= 0.02:
            break
    return curve


def leeward_curve(repeats: int) -> list[Point]:
    curve: list[Point] = []
    for resolution, tolerance in (
        (7, 3e-2),
        (10, 1e-2),
        (14, 1e-3),
        (20, 1e-4),
        (28, 1e-5),
        (40, 3e-7),
        (56, 1e-7),
    ):
        case = problems.line_source(resolution, tolerance)
        results = [run(case, CORES) for _ in range(repeats + 2)]
        error = max(map(problems.line_source_error, results))
        curve.append((resolution, Spread([result.seconds for result in results]), error))
        if error <= 1e-6:
            break
    return curve


def draw(curves: dict[str, list[Point]]) -> None:
    figure = Figure(figsize=(5.5, 3.6), layout="constrained")
    axes = figure.subplots()
    for name, curve in curves.items():
        axes.loglog([p[1].median for p in curve], [p[2] for p in curve], "o-", label=name)
    axes.axhline(0.02, color="0.5", linestyle=":", label="2 %")
    axes.set(xlabel="seconds, whole process", ylabel="error over peak")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(PLOT, dpi=110)


def accuracy(repeats: int, write: bool) -> str:
    curves = {"Leeward": leeward_curve(repeats), "Meep": meep_curve(repeats)}
    curves = {name: curve for name, curve in curves.items() if curve}
    rows = [[name, p[0], f"{p[2]:.1e}", p[1]] for name, curve in curves.items() for p in curve]
    text = table(["Solver", "Points a wavelength", "Error", "Seconds"], rows)
    reached = [
        min((p[1].median for p in curve if p[2] <= 0.02), default=0) for curve in curves.values()
    ]
    if len(reached) == 2 and all(reached):
        ratio = reached[1] / reached[0]
        text += f"\nAt 2 %, Leeward takes **{ratio:.0f} times** less time than Meep.\n"
    if write:
        draw(curves)
    return text
