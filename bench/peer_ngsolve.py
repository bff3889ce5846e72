"""A plane wave scattered by rigid bodies, in NGSolve on one thread.

The scattered pressure solves ∇²p + k²p = 0, with ∂p/∂n = −∂p_incident/∂n on the bodies and p = 0
behind a perfectly matched layer. Each line of the input is a request in JSON, from `tones.NGSolve`.
Each line of the output is its answer: the pressure at the samples, and the time taken to mesh,
assemble and solve. `tones.Elements` explains the settings.
"""

import json
import math
import os
import sys
import time
from collections.abc import Callable
from types import SimpleNamespace as Record
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import meshing
from netgen.geom2d import SplineGeometry

from leeward_post.arrays import Complex

Sampler = Callable[[Complex], Complex]
FLUID, PML = 1, 2  # Netgen's numbers for the domains
SQUARE = (1, 1 + 1j, 1j, -1 + 1j, -1, -1 - 1j, -1j, 1 - 1j)


def constant(value: complex) -> Any:
    """NGSolve prints a warning for each element in which it meets a plain complex number."""
    return ng.ParameterC(value)


def solve(space: Any, fluid: Any, pml: Any, slope: Any, settings: Record) -> Any:
    """Eliminates each element's interior, solves for the rest, and restores the interiors.

    The fluid's integrand is kept apart because it is real, which makes its assembly faster.
    """
    matrix = ng.BilinearForm(space, condense=True, symmetric=True, symmetric_storage=True)
    matrix += fluid.Compile() * ng.dx("fluid")
    matrix += pml.Compile() * ng.dx("pml")
    load = ng.LinearForm(
        slope * space.TestFunction() * ng.ds("wall", bonus_intorder=settings.order)
    )
    matrix.Assemble()
    load.Assemble()
    p = ng.GridFunction(space)
    p.vec.data = matrix.mat.Inverse(space.FreeDofs(True), inverse=settings.solver) * load.vec
    p.vec.data += matrix.harmonic_extension * p.vec
    return p


def polynomials(mesh: Any, settings: Record) -> Any:
    return ng.H1(mesh, order=settings.order, complex=True, dirichlet="outer", low_order_space=False)


def sample(p: Any, where: Complex) -> Complex:
    """A term of Taylor's series makes up for the tolerance of the search in curved elements."""
    found = p.space.mesh(where.real.copy(), where.imag.copy())
    miss = np.column_stack([where.real, where.imag]) - ng.CF((ng.x, ng.y))(found)
    return np.asarray(p(found)[:, 0] + (ng.grad(p)(found) * miss).sum(axis=1))


def element_size(k: float, settings: Record) -> float:
    return float(settings.size * 2 * math.pi / (k + settings.added_wavenumber))


def add_ellipse(geometry: Any, center: complex, a: float, b: float, **labels: object) -> None:
    """Exactly, as four rational arcs."""
    nodes = [
        geometry.AppendPoint(center.real + a * z.real, center.imag + b * z.imag) for z in SQUARE
    ]
    for n in range(0, 8, 2):
        geometry.Append(["spline3", nodes[n], nodes[n + 1], nodes[(n + 2) % 8]], **labels)


def add_frame(geometry: Any, inner: float, outer: float) -> None:
    """A square layer in eight pieces, so that no element straddles a jump in the stretch."""
    lines = (-outer, -inner, inner, outer)
    nodes = [[geometry.AppendPoint(x, y) for y in lines] for x in lines]
    domains = np.pad([[2, 3, 4], [5, FLUID, 6], [7, 8, 9]], (0, 1)).tolist()  # 0 is the outside
    for number in range(PML, 10):
        geometry.SetMaterial(number, "pml")
    for line in range(4):
        name = "outer" if line in (0, 3) else "inner"
        for n in range(3):
            for ends, left, right in (
                ((nodes[n][line], nodes[n + 1][line]), domains[n][line], domains[n][line - 1]),
                ((nodes[line][n], nodes[line][n + 1]), domains[line - 1][n], domains[line][n]),
            ):
                geometry.Append(["line", *ends], leftdomain=left, rightdomain=right, bc=name)


def netgen_mesh(problem: Record, k: float, start: float, settings: Record) -> Any:
    """The layer starts at `start` from the origin."""
    geometry, size = SplineGeometry(), element_size(k, settings)
    for x, y, a, b in problem.bodies:
        labels = {"leftdomain": 0, "rightdomain": FLUID, "maxh": settings.wall_size * size}
        add_ellipse(geometry, complex(x, y), a, b, bc="wall", **labels)
    end = start + settings.thickness * 2 * math.pi / k
    if settings.mesh == "square":
        add_frame(geometry, start, end)
    else:
        add_ellipse(geometry, 0, start, start, leftdomain=FLUID, rightdomain=PML, bc="inner")
        add_ellipse(geometry, 0, end, end, leftdomain=PML, rightdomain=0, bc="outer")
        geometry.SetMaterial(PML, "pml")
    geometry.SetMaterial(FLUID, "fluid")
    mesh = ng.Mesh(
        geometry.GenerateMesh(
            maxh=size,
            curvaturesafety=settings.curvature,
            grading=settings.grading,
            optsteps2d=settings.smoothing,
            quad_dominated=settings.quadrilaterals,
            segmentsperedge=0.1,
        )
    )
    mesh.Curve(settings.order + settings.added_curving)
    return mesh


def on_netgen_mesh(problem: Record, k: float, settings: Record) -> Sampler:
    """The layer stretches r, or x and y, by a constant factor.

    That is NGSolve's `pml.Radial` or `pml.Cartesian`, but coefficients assemble faster.
    """
    square = settings.mesh == "square"
    reach = np.abs(problem.samples.view(float) if square else problem.samples).max()
    start = float(reach) * (1 + settings.margin)
    space = polynomials(netgen_mesh(problem, k, start, settings), settings)
    u, v = space.TnT()
    du, dv, x, y = ng.grad(u), ng.grad(v), ng.x, ng.y
    stretch = constant(complex(settings.stretch, settings.strength))
    if square:
        first, second = (ng.IfPos(z * z - start**2, 1, 0) * (stretch - 1) + 1 for z in (x, y))
        tensor = ng.CF((second / first, 0, 0, first / second), dims=(2, 2))
    else:
        r = ng.sqrt(x * x + y * y)
        first, second = stretch, stretch + (1 - stretch) * start / r
        radial = ng.OuterProduct(ng.CF((x, y)) / r, ng.CF((x, y)) / r)
        tensor = first / second * ng.Id(2) + (second / first - first / second) * radial
    pml = (tensor * du) * dv - k * k * first * second * u * v
    heading = ng.CF((math.cos(problem.angle), math.sin(problem.angle)))
    incident = ng.exp(constant(1j * k) * (heading * ng.CF((x, y))))
    # The normal of an anticlockwise curve points out of the body.
    slope = constant(1j * k) * (heading * ng.specialcf.normal(2)) * incident
    p = solve(space, du * dv - k * k * u * v, pml, slope, settings)
    return lambda where: sample(p, where)


def strip_mesh(radii: list[float], fluid_cells: int, around: int) -> Any:
    """Rectangles in (ρ, θ), periodic in θ."""
    mesh = meshing.Mesh(dim=2)
    angles = np.linspace(-np.pi, np.pi, around + 1)
    mesh.AddPoints(np.array([(radius, angle, 0) for radius in radii for angle in angles]))
    n = np.arange(len(radii) * (around + 1), dtype=np.int32).reshape(len(radii), -1)
    cells = np.stack([n[:-1, :-1], n[1:, :-1], n[1:, 1:], n[:-1, 1:]], axis=-1)
    for name, part in (("fluid", cells[:fluid_cells]), ("pml", cells[fluid_cells:])):
        mesh.AddElements(2, mesh.AddRegion(name, 2), part.reshape(-1, 4))
    for name, line in (("wall", n[0]), ("outer", n[-1]), ("seam", n[:, 0]), ("seam", n[:, -1])):
        mesh.AddElements(1, mesh.AddRegion(name, 1), np.column_stack([line[:-1], line[1:]]))
    for first, last in n[:, [0, -1]].tolist():
        mesh.AddPointIdentification(first + 1, last + 1, 1, meshing.IdentificationType.PERIODIC)
    return ng.Mesh(mesh)


def on_mapped_mesh(problem: Record, k: float, settings: Record) -> Sampler:
    """One ellipse or circle, in the coordinates of z = c w + d/w with w = ρ exp(iθ).

    The map is conformal, so the equation is the polar one with k² times |dz/dw|². The layer
    stretches ρ.
    """
    ((_, _, a, b),) = problem.bodies
    c, d = (a + b) / 2, (a - b) / 2

    def unmapped(z: Complex) -> Complex:
        return np.asarray(z * (1 + np.sqrt(1 - 4 * c * d / z**2)) / (2 * c))

    start = float(np.abs(unmapped(problem.samples)).max()) * (1 + settings.margin)
    size, end = element_size(k, settings) / c, start + settings.thickness * 2 * math.pi / (k * c)
    across = math.ceil((start - 1) / size)
    radii = 1 + (start - 1) * np.linspace(0, 1, across + 1) ** (1 / settings.wall_size)
    layer = np.linspace(0, 1, settings.layer_cells + 1)[1:] ** (1 / settings.grading)
    around = max(3, math.ceil(2 * math.pi / (size * settings.aspect)))
    mesh = strip_mesh([*radii, *(start + (end - start) * layer)], across, around)
    space = ng.Periodic(polynomials(mesh, settings))
    u, v = space.TnT()
    cos, sin = ng.cos(ng.y), ng.sin(ng.y)

    def integrand(rho: Any, stretch: Any) -> Any:
        area = c * c * rho
        if d:
            area += (d * d / (rho * rho) - 2 * c * d * ng.cos(2 * ng.y)) / rho
        tensor = ng.CF((rho / stretch, 0, 0, stretch / rho), dims=(2, 2))
        return (tensor * ng.grad(u)) * ng.grad(v) - k * k * stretch * area * u * v

    stretch = constant(complex(settings.stretch, settings.strength))
    along_x, along_y = (
        constant(1j * k * math.cos(problem.angle)),
        constant(1j * k * math.sin(problem.angle)),
    )
    slope = (along_x * b * cos + along_y * a * sin) * ng.exp(along_x * a * cos + along_y * b * sin)
    pml = integrand(start + stretch * (ng.x - start), stretch)
    p = solve(space, integrand(ng.x, 1), pml, slope, settings)
    return lambda where: sample(p, np.abs(unmapped(where)) + 1j * np.angle(unmapped(where)))


def answer(request: dict[str, Any]) -> dict[str, object]:
    """Each frequency has a mesh of its own. Sampling is not timed."""
    problem, settings = Record(**request["problem"]), Record(**request["settings"])
    problem.samples = np.array(problem.samples) @ [1, 1j]
    method = on_mapped_mesh if settings.mesh == "mapped" else on_netgen_mesh
    seconds, cpu_seconds, values = 0.0, 0.0, []
    for k in problem.wavenumbers:
        start, cpu_start = time.perf_counter(), time.process_time()
        pressure = method(problem, k, settings)
        seconds += time.perf_counter() - start
        cpu_seconds += time.process_time() - cpu_start
        values.append(pressure(problem.samples).view(float).tolist())
    return {"seconds": seconds, "cpu_seconds": cpu_seconds, "values": values}


def main() -> None:
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # what Netgen prints must stay out of the answers
    ng.SetNumThreads(1)
    ng.ngsglobals.msg_level = 0
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), file=answers, flush=True)


if __name__ == "__main__":
    main()
