"""NGSolve's settings for each problem of tones, and running it on one."""

import json
import os
import select
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass

import numpy as np
from measure import (
    ROOT,
    require,
)
from tone_problems import ANGLE, Problem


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


def ngsolve_seconds(peer: NGSolve, problem: Problem, settings: Elements, level: float) -> float:
    answer = peer.solve(problem, settings)
    require(answer.error, level, f"NGSolve's answer to {problem.title}")
    return answer.seconds
