"""The cost of a tiny body in a wide domain, of two cylinders that nearly touch, and of an axis."""

from functools import cache, partial
from itertools import product
from pathlib import Path

import numpy as np
from measure import (
    Case,
    Run,
    Spread,
    alternate,
    check,
    relative_error,
    require,
    run,
    scratch_folder,
    table,
)
from tone_problems import Problem, cylinders
from tones_leeward import build_warm_run, leeward_seconds

from leeward_post import exact
from leeward_post.arrays import Complex, Real, heading
from leeward_post.exact.transient import history

# Lengths are in wavelengths, and times in periods. A burst passes the body and crosses the domain.
RADIUS, REACH = 0.01, 10
CENTER, HALF_WIDTH, CYCLES = (-5.0, 0.0), 0.25, 4
WHOLE_SPAN, TIMED_SPAN, SAMPLING = 18, 3, 0.125
# On the body's two sides, near the edge, and one that the burst reaches within the timed span.
PROBES = np.array([-RADIUS, RADIUS, *(9.5 * heading(np.arange(30, 151, 30))), -5 + 1.3j])
LEVEL = 5e-4


@cache
def exact_histories() -> Real:
    nodes, weights = np.polynomial.legendre.leggauss(200)
    t = CYCLES * (nodes + 1) / 2
    burst = np.sin(2 * np.pi * t) * np.sin(np.pi * t / CYCLES) ** 2 * weights * CYCLES / 2

    def spectrum(k: complex) -> Complex:
        wave = exact.Source(CENTER, HALF_WIDTH).wave(k, signal=burst @ np.exp(1j * k * t))
        return exact.scatter(wave, [exact.Cylinder(RADIUS)]).total(PROBES.real, PROBES.imag)

    times = np.arange(0, WHOLE_SPAN + SAMPLING / 2, SAMPLING)
    return history(spectrum, times, band=30, onset=2)


def burst_error(result: Run) -> float:
    """The worse of the distant pressure and the difference across the body. The body doubles the
    latter, while its echo is too weak to show in the former."""
    p, expected = result.probes.probe_p.values, exact_histories()
    across = relative_error(p[:, 0] - p[:, 1], expected[:, 0] - expected[:, 1])
    return max(across, relative_error(p[:, 2:-1], expected[:, 2:-1]))


def burst_case(settings: Case, span: float) -> Case:
    source = {"center": CENTER, "half_width": HALF_WIDTH, "frequency": 1}
    probes = {"points": [(z.real, z.imag) for z in PROBES], "every": SAMPLING}
    return settings | {
        "sources": [source | {"signal": {"type": "burst", "cycles": CYCLES}}],
        "time": {"end": span, **settings.get("time", {})},
        "output": {"probes": probes},
    }


# Each is about the coarsest of its kind that meets LEVEL, from a search over the spacing and the
# layer, and over the stencil, the points and the stretch.
ELEMENTS: Case = {
    "grid": {
        "x": [-REACH, REACH],
        "y": [-REACH, REACH],
        "bodies": [{"radius": RADIUS}],
        "spacing": 0.125,
    },
    "absorber": {"reflection": 1e-3},
}
POLAR: Case = {
    "grid": {
        "type": "cylinder",
        "radius": RADIUS,
        "outer_radius": REACH,
        "points": [128, 256],
        "stretch": 50,
    },
    "scheme": {"stencil": "central14"},
}


def with_one_step(settings: Case) -> Case:
    """The longest step that no element halves, in the time scheme that then does least work."""
    choices = []
    for scheme in ("rk4", "rk64", "rk86"):
        step = check(burst_case(settings, TIMED_SPAN))["quality"]["min_spacing"]
        while True:
            trial = settings | {"scheme": {"time": scheme}, "time": {"step": step}}
            plan = check(burst_case(trial, TIMED_SPAN))
            if plan["point_stages"] <= plan["steps"] * plan["stages"] * plan["total_points"]:
                break
            step *= 0.95
        choices.append((plan["point_stages"], trial))
    return min(choices, key=lambda choice: choice[0])[1]


def local_steps(repeats: int) -> str:
    """The errors are of the whole span. A shorter step on the same mesh leaves the error as it is,
    so those rows only have to agree with their own mesh's over the span that is timed."""
    unrelieved = POLAR | {"scheme": POLAR["scheme"] | {"arc_relief": False}}
    contenders = {
        "Elements, each size with its own step": (ELEMENTS, ELEMENTS),
        "The same elements with one step": (with_one_step(ELEMENTS), ELEMENTS),
        "`cylinder` grid, with arc relief": (POLAR, POLAR),
        "`cylinder` grid, without it": (unrelieved, POLAR),
    }
    runs: dict[str, Run] = {}

    def seconds(name: str) -> float:
        runs[name] = run(burst_case(contenders[name][0], TIMED_SPAN), 1)
        return runs[name].solve_seconds

    times = alternate(repeats, *(partial(seconds, name) for name in contenders))
    rows, first = [], ""
    for (name, (settings, mesh)), spread in zip(contenders.items(), times, strict=True):
        if settings is mesh:
            first, error = name, burst_error(run(burst_case(mesh, WHOLE_SPAN), 1))
            require(error, LEVEL, name)
        near_source = (runs[each].probes.probe_p[:, -1] for each in (name, first))
        require(relative_error(*near_source), LEVEL, name)
        plan = check(burst_case(settings, TIMED_SPAN))
        work = [
            plan["total_points"],
            f"{plan['time_step']:.2g}",
            f"{plan['point_stages'] / 1e6:.0f}",
        ]
        ratio = f"**{spread.median / times[0].median:.2g}**"
        rows.append([name, *work, f"{error:.1e}", spread, ratio])
    header = ["Mesh", "Points", "Longest step", "Point-stages, M", "Error"]
    return table([*header, f"{TIMED_SPAN} periods on 1 thread, s", "Ratio"], rows)


GAPS = (1.0, 0.05)  # in diameters
WAVENUMBERS = (4, 20)
GAP_ERROR = 1e-3


def gap_row(k: float, gap: float, method: str, warm_run: Path, repeats: int) -> tuple[str, Spread]:
    """Every gap has the same box, and its samples lie clear of both cylinders."""
    offset = (1 + gap) / 2
    bodies = cylinders(0.5, (-offset, 0), (offset, 0))
    problem = Problem(f"A gap of {gap}", bodies, [k], reach=0.2)
    case = problem.case({"method": method}, margin=2 - problem.extent)
    (seconds,) = alternate(repeats, partial(leeward_seconds, warm_run, problem, case, GAP_ERROR))
    plan = check(case)
    return f"{plan['total_points']} {'on elements' if plan['elements'] else 'overset'}", seconds


def close_bodies(repeats: int) -> str:
    rows = []
    with scratch_folder() as folder:
        warm_run = build_warm_run(folder)
        for k, method in product(WAVENUMBERS, ("auto", "elements")):
            far, close = (gap_row(k, gap, method, warm_run, repeats) for gap in GAPS)
            ratio = f"**{close[1].median / far[1].median:.2g}**"
            rows.append([f"{k / 2:g}", f"`{method}`", *far, *close, ratio])
    header = ["ka", "`grid.method`", "Points, a diameter apart", "Seconds"]
    return table([*header, "Points, a twentieth apart", "Seconds", "Ratio"], rows)


def axis_cost(repeats: int) -> str:
    """One source in the same half-plane of elements, over a line of symmetry or about an axis."""
    common: Case = {
        "grid": {"x": [-8, 8], "y": [0, 8], "method": "elements"},
        "sources": [{"center": [0, 2], "half_width": 0.3, "frequency": 1}],
    }
    kinds: dict[str, Case] = {
        "Plane": {"boundaries": {"bottom": "symmetry"}},
        "Axisymmetric, order 0": {"axisymmetric": True},
        "Axisymmetric, order 2": {"axisymmetric": {"order": 2}},
    }

    def nanoseconds(case: Case, work: str) -> float:
        return float(1e9 * run(case, 1).solve_seconds / check(case)[work])

    columns = []
    for keys, work in ({"time": {"end": 4}}, "point_stages"), ({}, "total_points"):
        solver = {"solver": "time" if keys else "frequency"}
        cases = [common | kind | keys | solver for kind in kinds.values()]
        times = alternate(repeats, *(partial(nanoseconds, case, work) for case in cases))
        columns += [times, [f"**{each.median / times[0].median:.2f}**" for each in times]]
    header = ["Case", "Marched, ns a point and stage", "Ratio", "Solved, ns a point", "Ratio"]
    return table(header, [list(row) for row in zip(kinds, *columns, strict=True)])
