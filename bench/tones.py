"""Plane waves scattered by rigid bodies: Leeward's frequency solver, beside NGSolve and alone."""

import importlib.util
import json
import os
import select
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np
from measure import (
    CORES,
    PROGRAM,
    ROOT,
    Case,
    Spread,
    alternate,
    launch,
    relative_error,
    require,
    scratch_folder,
    table,
)

from leeward_post import exact, open_result
from leeward_post.arrays import Complex, heading

ANGLE = 30  # degrees; neither program is told of any symmetry
LEVELS = (1e-4, 1e-6)


@dataclass(frozen=True)
class Body:
    """An ellipse with its semi-axes along x and y."""

    x: float
    y: float
    a: float
    b: float

    def outline(self, gap: float, count: int) -> Complex:
        turn = heading(360 * (np.arange(count) + 0.25) / count)
        x, y = self.x + (self.a + gap) * turn.real, self.y + (self.b + gap) * turn.imag
        return np.asarray(x + 1j * y)


@dataclass(frozen=True)
class Problem:
    title: str
    bodies: Sequence[Body]
    wavenumbers: Sequence[float]
    reach: float = 0.5  # of the outer samples, beyond the bodies

    @property
    def single(self) -> bool:
        return len(self.bodies) == 1

    @property
    def extent(self) -> float:
        """The radius of the outer samples' circle, or half the side of their square."""
        return self.reach + max(max(abs(b.x) + b.a, abs(b.y) + b.b) for b in self.bodies)

    @cached_property
    def samples(self) -> Complex:
        """Close to each body, and on a circle round a single one or a square round several."""
        outer = Body(0, 0, 0, 0).outline(1, 101)
        if not self.single:
            outer /= np.maximum(np.abs(outer.real), np.abs(outer.imag))
        count = max(7, 101 // len(self.bodies))
        near = [body.outline(self.reach / 5, count) for body in self.bodies]
        return np.concatenate([*near, self.extent * outer])

    @cached_property
    def reference(self) -> Complex:
        """The scattered pressure at (wavenumber, sample), by series or a boundary integral."""
        bodies = [
            exact.Cylinder(b.a, (b.x, b.y)) if b.a == b.b else exact.Contour.ellipse((b.a, b.b))
            for b in self.bodies
        ]
        fields = (exact.scatter(exact.PlaneWave(k, ANGLE), bodies) for k in self.wavenumbers)
        return np.array([f.scattered(self.samples.real, self.samples.imag) for f in fields])

    def error(self, scattered: Complex) -> float:
        """Each frequency is judged against its own peak."""
        pairs = zip(scattered, self.reference, strict=True)
        return float(np.max([relative_error(*pair) for pair in pairs]))

    def case(self, resolution: Case, margin: float = 0) -> Case:
        """The domain ends `margin` beyond the outer samples."""
        first, span = self.bodies[0], [-self.extent - margin, self.extent + margin]
        grid: Case = {"type": "ellipse", "semi_axes": [first.a, first.b]}
        if first.a == first.b:
            grid = {"type": "cylinder", "radius": first.a}
        grid["outer_radius"] = self.extent + margin
        if not self.single:
            bodies = [{"center": [b.x, b.y], "radius": b.a} for b in self.bodies]
            grid = {"type": "overset", "x": span, "y": span, "bodies": bodies}
        lean = {
            "paraview": False,
            "ncview": False,
            "surface": False,
            "snapshots": {"fields": ["p"]},
        }
        probes = {"points": [(z.real, z.imag) for z in self.samples], "every": 1000}
        return {
            "solver": "frequency",
            "grid": grid | resolution,
            "incident": {"omega": self.wavenumbers, "angle": ANGLE},
            "output": {**lean, "probes": probes},
        }


def cylinders(radius: float, *centers: tuple[float, float]) -> list[Body]:
    return [Body(x, y, radius, radius) for x, y in centers]


CYLINDER = cylinders(1, (0, 0))
TRIANGLE = cylinders(0.5, (-0.8, -0.8), (-0.8, 0.8), (0.8, 0))
LATTICE = cylinders(0.3, *((x, y) for x in range(-2, 3) for y in range(-2, 3)))
PROBLEMS = {
    "ka20": Problem("Cylinder, ka = 20", CYLINDER, [20]),
    "ka100": Problem("Cylinder, ka = 100", CYLINDER, [100]),
    "spectrum": Problem("Cylinder, ka = 1, 2, … 20", CYLINDER, list(range(1, 21))),
    "ellipse": Problem("Ellipse 1 × 0.3, k = 10", [Body(0, 0, 1, 0.3)], [10]),
    "thin": Problem("Ellipse 1 × 0.05, k = 10", [Body(0, 0, 1, 0.05)], [10]),
    "three": Problem("Three cylinders, ka = 5", TRIANGLE, [10]),
    "lattice": Problem("5 × 5 cylinders, ka = 1.5", LATTICE, [5]),
}


@dataclass(frozen=True)
class Elements:
    """How NGSolve solves a problem."""

    # Netgen's mesh within a `circle` or a `square`; or for one body, rectangles in `mapped`
    # coordinates, polar or elliptic.
    mesh: str
    order: int
    size: float  # of the elements, in wavelengths
    thickness: float  # of the layer, in wavelengths
    strength: float  # the imaginary part of the layer's stretch
    stretch: float = 1  # its real part
    margin: float = 0.001  # of the fluid beyond the samples, as a share of their reach
    added_wavenumber: float = 0  # to k in the size, which keeps elements small at low frequencies
    wall_size: float = 1  # below 1, the elements shrink towards the bodies
    grading: float = 0.7  # Netgen's; on a mapped mesh, below 1 the layer's cells widen outwards
    solver: str = "sparsecholesky"
    # For Netgen's meshes:
    curvature: float = 0.5  # elements to a radius of curvature, which refines thin tips
    added_curving: int = 0  # the order of the geometry, less that of the pressure
    smoothing: int = 3  # passes that improve the mesh
    quadrilaterals: bool = False
    # For mapped meshes:
    aspect: float = 1  # an element's length along the wall, over `size`
    layer_cells: int = 1


MESHES = ("circle", "square", "mapped")
# The fastest that tune_ngsolve.py has found on one core: with a mesh from Netgen, and a mapped one.
NGSOLVE: dict[tuple[str, float], Sequence[Elements]] = {
    ("ka20", 1e-4): (
        Elements("circle", 8, 0.904, 0.389, 3.23, stretch=0.69, wall_size=0.774, grading=0.991,
                 curvature=0.606, added_curving=-3, smoothing=1),
        Elements("mapped", 6, 0.463, 0.425, 2.44, stretch=1.11, margin=0.00675, wall_size=0.973,
                 grading=0.47, aspect=1.17),
    ),
    ("ka20", 1e-6): (
        Elements("circle", 11, 0.854, 0.617, 2.34, grading=0.511, added_curving=-2, smoothing=2),
        Elements("mapped", 10, 0.8, 0.652, 2.21, wall_size=0.976, grading=0.657, aspect=1.04),
    ),
    ("ka100", 1e-4): (
        Elements("circle", 10, 1.19, 0.85, 1.22, smoothing=1),
        Elements("mapped", 8, 0.906, 0.48, 2.66, stretch=0.703, grading=0.471),
    ),
    ("ka100", 1e-6): (
        Elements("circle", 12, 1.1, 0.645, 2.63, stretch=0.628, margin=0.00108, wall_size=0.904,
                 grading=0.952, curvature=0.342, smoothing=2),
        Elements("mapped", 10, 0.813, 0.72, 2.0, stretch=0.521, margin=0.00646, grading=0.614),
    ),
    ("spectrum", 1e-4): (
        Elements("circle", 8, 0.807, 0.461, 2.26, stretch=1.33, margin=0.00155,
                 added_wavenumber=5.0, wall_size=0.975, grading=0.453, smoothing=2),
        Elements("mapped", 8, 0.525, 0.64, 1.55, stretch=1.15, margin=0.0413,
                 added_wavenumber=2.17, wall_size=0.945, grading=0.265, aspect=2.0),
    ),
    ("spectrum", 1e-6): (
        Elements("circle", 12, 1.15, 0.837, 2.18, stretch=1.07, margin=0.0302, added_wavenumber=4.2,
                 wall_size=0.811, grading=0.358, curvature=0.414, added_curving=-1),
        Elements("mapped", 8, 0.579, 0.5, 2.99, stretch=1.22, margin=0.0434, added_wavenumber=2.57,
                 wall_size=0.931, grading=0.506, aspect=1.04, layer_cells=2),
    ),
    ("ellipse", 1e-4): (
        Elements("circle", 7, 0.75, 0.468, 2.38, stretch=0.62, wall_size=0.73, grading=0.753,
                 added_curving=-1, smoothing=0),
        Elements("mapped", 6, 0.639, 0.378, 2.48, stretch=1.16, margin=0.00313, wall_size=0.985,
                 grading=0.2, aspect=0.549),
    ),
    ("ellipse", 1e-6): (
        Elements("circle", 11, 0.886, 1.22, 1.06, stretch=0.565, margin=0.0036, wall_size=0.731,
                 grading=1.0, curvature=1.14),
        Elements("mapped", 9, 0.581, 0.375, 3.9, stretch=0.791, margin=0.00115, grading=0.459,
                 aspect=0.795),
    ),
    ("thin", 1e-4): (
        Elements("circle", 6, 0.471, 1.04, 1.21, stretch=0.564, margin=0.00189, grading=1.0,
                 curvature=0.295, added_curving=-3, smoothing=2),
        Elements("mapped", 6, 0.467, 0.831, 1.42, stretch=0.414, margin=0.0014, grading=0.581,
                 aspect=0.596),
    ),
    ("thin", 1e-6): (
        Elements("circle", 11, 0.923, 0.72, 2.0, grading=0.67),
        Elements("mapped", 9, 0.581, 0.6, 2.4, stretch=0.791, grading=0.459, aspect=0.6),
    ),
    ("three", 1e-4): (
        Elements("square", 8, 0.883, 0.542, 2.5, stretch=1.49, margin=0.00395, wall_size=0.832,
                 grading=0.792, curvature=0.273, added_curving=-3, smoothing=0),
    ),
    ("three", 1e-6): (
        Elements("square", 11, 0.784, 0.597, 2.83, stretch=1.35, margin=0.0496, wall_size=0.833,
                 grading=0.281, curvature=0.123, added_curving=-3, smoothing=0),
    ),
    ("lattice", 1e-4): (
        Elements("circle", 8, 0.539, 0.354, 3.82, stretch=0.613, wall_size=0.805, grading=0.39,
                 curvature=0.0785, smoothing=2),
    ),
    ("lattice", 1e-6): (
        Elements("circle", 12, 0.434, 0.754, 3.72, stretch=0.804, wall_size=0.926, grading=1.0,
                 curvature=0.211, smoothing=2),
    ),
}  # fmt: skip


@dataclass(frozen=True)
class Answer:
    error: float
    seconds: float
    cpu_seconds: float


@dataclass(frozen=True)
class NGSolve:
    """A running peer_ngsolve.py."""

    process: subprocess.Popen[str]

    def solve(self, problem: Problem, settings: Elements, patience: float = 120) -> Answer:
        """Raises RuntimeError if it fails, or takes over `patience` seconds."""
        stated = {
            "bodies": [(b.x, b.y, b.a, b.b) for b in problem.bodies],
            "wavenumbers": problem.wavenumbers,
            "angle": np.radians(ANGLE),
            "samples": [(z.real, z.imag) for z in problem.samples],
        }
        request = json.dumps({"problem": stated, "settings": asdict(settings)})
        print(request, file=self.process.stdin, flush=True)
        answers = self.process.stdout
        assert answers
        if not (select.select([answers], [], [], patience)[0] and (line := answers.readline())):
            raise RuntimeError(f"NGSolve failed on {problem.title} with {settings}")
        report = json.loads(line)
        error = problem.error(np.array(report["values"]).view(complex))
        return Answer(error, report["seconds"], report["cpu_seconds"])


@contextmanager
def ngsolve() -> Iterator[NGSolve]:
    command, pipe = [sys.executable, str(ROOT / "bench" / "peer_ngsolve.py")], subprocess.PIPE
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=environment) as peer:
        try:
            yield NGSolve(peer)
        finally:
            peer.kill()


@dataclass(frozen=True)
class Solved:
    error: float
    seconds: float
    points: int
    peak_bytes: int


# Linux counts the size of a process's parent into its peak, so a small one starts the program.
PRINT_PEAK = (
    "import os, sys;"
    "_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0);"
    "print(usage.ru_maxrss); sys.exit(status != 0)"
)


def leeward(problem: Problem, case: Case, threads: int = 1) -> Solved:
    with scratch_folder() as folder:
        (folder / "case.yaml").write_text(json.dumps(case))
        command = [
            sys.executable,
            "-IS",
            "-c",
            PRINT_PEAK,
            PROGRAM,
            "run",
            str(folder / "case.yaml"),
        ]
        options = ["-o", str(folder / "out"), "--threads", str(threads), "--quiet"]
        process = launch([*command, *options], {"OPENBLAS_NUM_THREADS": str(threads)})
        with open_result(folder / "out") as result:
            return Solved(
                problem.error(result.amplitude("probe_p_scattered_hat")),
                float(result.data.setup_seconds + result.data.solve_seconds),
                sum(grid["x"].size for grid in result.grids),
                1024 * int(process.stdout.split()[-1]),
            )


@dataclass(frozen=True)
class Differences:
    """How Leeward solves a problem."""

    stencil: str
    spacing: float  # in the shortest wavelength
    cells: int  # of the layer
    sigma: float
    power: float
    tolerance: float  # time.tolerance, which sets where the iteration stops
    aspect: float = 1  # round one body, the cells' length along the outer edge, over `spacing`
    stretch: float = 1
    margin: float = 0  # of the fluid beyond the samples

    def case(self, problem: Problem) -> Case:
        spacing = self.spacing * 2 * np.pi / max(problem.wavenumbers)
        resolution: Case = {"spacing": spacing}
        if problem.single:
            across = 1 + round((problem.extent + self.margin - problem.bodies[0].b) / spacing)
            around = 2 * np.pi * (problem.extent + self.margin) / (self.aspect * spacing)
            resolution = {"points": [across, 4 * round(around / 4)], "stretch": self.stretch}
        return problem.case(resolution, self.margin) | {
            "scheme": {"stencil": self.stencil},
            "absorber": {"cells": self.cells, "sigma": self.sigma, "power": self.power},
            "time": {"tolerance": self.tolerance},
        }


# The cheapest that tune_leeward.py has found.
LEEWARD: dict[tuple[str, float], Differences] = {
    ("ka20", 1e-4): Differences("central14", 0.103, 9, 1.75, 3.8, 0.1, 2.19, 1.3),
    ("ka20", 1e-6): Differences("central14", 0.0698, 14, 1.9, 4.57, 0.1, 2.24),
    ("ka100", 1e-4): Differences("central14", 0.106, 8, 1.8, 2.82, 0.1, 2.11),
    ("ka100", 1e-6): Differences("central12", 0.056, 18, 1.54, 4.13, 0.1, 2.29),
    ("spectrum", 1e-4): Differences("central12", 0.0993, 8, 1.5, 3.54, 0.1, 1.86),
    ("spectrum", 1e-6): Differences("central14", 0.0695, 15, 1.82, 4.26, 0.1, 2.25),
    ("ellipse", 1e-4): Differences("central14", 0.113, 9, 1.41, 2.68, 0.1, 2.45),
    ("ellipse", 1e-6): Differences("central12", 0.054, 16, 1.44, 3.45, 0.00261, 2.67, 1.11, 0.15),
    ("thin", 1e-4): Differences("central14", 0.0846, 8, 1.52, 2.68, 0.0465, 2.96),
    ("thin", 1e-6): Differences("central14", 0.0762, 15, 1.66, 4.02, 0.00476, 2.45, margin=0.194),
    ("three", 1e-4): Differences("central6", 0.0628, 9, 3.17, 3.47, 0.1, margin=0.233),
    ("three", 1e-6): Differences("central10", 0.053, 10, 1.69, 2.24, 0.000236, margin=0.175),
    ("lattice", 1e-4): Differences("central6", 0.0212, 12, 1.5, 2.61, 0.00439, margin=0.01),
    ("lattice", 1e-6): Differences("central10", 0.0176, 16, 2, 4.2, 0.000126, margin=0.01),
}  # fmt: skip


def build_warm_run(folder: Path) -> Path:
    """Against the library that lies beside the program."""
    built, program = Path(PROGRAM).resolve().parent, folder / "warm_run"
    sources = [f"-I{ROOT / 'include'}", str(ROOT / "bench" / "warm_run.c")]
    library = [f"-L{built}", f"-Wl,-rpath,{built}", "-lleeward"]
    launch([os.environ.get("CC", "cc"), *sources, *library, "-o", str(program)])
    return program


def leeward_seconds(warm_run: Path, problem: Problem, case: Case, level: float) -> float:
    """Of a second solve, as for NGSolve. It is not sampled, unless its layer is fitted to that."""
    unsampled = {key: value for key, value in case["output"].items() if key != "probes"}
    runs = {"checked": case, "timed": case | {"output": unsampled} if "absorber" in case else case}
    with scratch_folder() as folder:
        command = [str(warm_run)]
        for name, each in runs.items():
            (folder / f"{name}.yaml").write_text(json.dumps(each))
            command += [str(folder / f"{name}.yaml"), str(folder / name)]
        seconds = float(launch(command, {"OPENBLAS_NUM_THREADS": "1"}).stdout)
        with open_result(folder / "checked") as checked, open_result(folder / "timed") as timed:
            error = problem.error(checked.amplitude("probe_p_scattered_hat"))
            gap = relative_error(*(np.nan_to_num(r.amplitude("p_hat")) for r in (timed, checked)))
    require(error, level, f"Leeward's answer to {problem.title}")
    require(gap, 1e-12, f"The timed answer to {problem.title}, beside the one that is checked,")
    return seconds


def ngsolve_seconds(peer: NGSolve, problem: Problem, settings: Elements, level: float) -> float:
    answer = peer.solve(problem, settings)
    require(answer.error, level, f"NGSolve's answer to {problem.title}")
    return answer.seconds


def problem_row(
    name: str, level: float, warm_run: Path, peer: NGSolve | None, repeats: int
) -> list[object]:
    problem = PROBLEMS[name]
    cases = {
        "asked": problem.case({"tolerance": level}),
        "tuned": LEEWARD[name, level].case(problem),
    }
    measures = {
        key: partial(leeward_seconds, warm_run, problem, case, level) for key, case in cases.items()
    }
    for settings in NGSOLVE[name, level] if peer else ():
        assert peer
        kind = "mapped" if settings.mesh == "mapped" else "Netgen"
        measures[kind] = partial(ngsolve_seconds, peer, problem, settings, level)
        measures[kind]()  # its first use of an order builds tables, which counts as start-up
    times = dict(zip(measures, alternate(repeats, *measures.values()), strict=True))
    row: list[object] = [problem.title, f"1e{np.log10(level):.0f}", times["asked"], times["tuned"]]
    for kind in ("Netgen", "mapped"):
        theirs = times.get(kind)
        row.append(theirs or ("" if peer else "not installed"))
        row.append(f"**{theirs.median / times['tuned'].median:.2g}**" if theirs else "")
    return row


def beside_ngsolve(repeats: int) -> str:
    installed = importlib.util.find_spec("ngsolve")
    with ngsolve() if installed else nullcontext() as peer, scratch_folder() as folder:
        warm_run = build_warm_run(folder)
        rows = [problem_row(name, level, warm_run, peer, repeats) for name, level in NGSOLVE]
    header = ["Problem", "Error", "Leeward with `grid.tolerance`, s", "Leeward tuned, s"]
    header += ["NGSolve, Netgen's mesh, s", "Ratio", "NGSolve, mapped mesh, s", "Ratio"]
    return table(header, rows) + "\nNot the defaults: `grid.outer_radius`, lean output.\n"


USUAL_POINTS = 16  # a wavelength, which is the default
# These give ten times the points. By default the three cylinders' gaps set a finer spacing.
TENFOLD = {"ellipse": 54, "three": 98}
LARGE_CYLINDER = Problem("Cylinder, ka = 1000", CYLINDER, [1000], reach=0.1)
LARGE_ERROR = 1e-3


def large(repeats: int) -> str:
    runs = [(LARGE_CYLINDER, 10.0)]
    runs += [(PROBLEMS[n], each) for n, many in TENFOLD.items() for each in (USUAL_POINTS, many)]
    rows = []
    for problem, resolution in runs:
        case = problem.case({"points_per_wavelength": resolution})
        results = [leeward(problem, case, CORES) for _ in range(repeats)]
        first, seconds = results[0], Spread([result.seconds for result in results])
        require(first.error, LARGE_ERROR, problem.title)
        memory = f"{max(result.peak_bytes for result in results) / 2**20:.0f}"
        error = f"{first.error:.1e}"
        rows.append([problem.title, f"{resolution:.3g}", first.points, error, seconds, memory])
    header = ["Problem", "Points a wavelength", "Points", "Error", f"{CORES} threads, s"]
    text = table([*header, "Peak memory, MiB"], rows)
    return text + "\nNot the defaults: `grid.outer_radius`, lean output.\n"
