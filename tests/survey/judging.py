"""The error of a run, as the survey counts it."""

from dataclasses import replace

import numpy as np

from ingredients import Case
from leeward_post.comparison import compare
from leeward_post.differences import Report
from leeward_post.errors import NoExactSolution
from leeward_post.quantities import FIELDS
from leeward_post.result import Result
from leeward_post.solution import Solution, point_core
from leeward_post.verification import verify

SAMPLED_POINTS, DENSE_POINTS = 500, 4000  # the second finds the worst place, as an estimate does
EXACT_TO = 1e-7


def against_exact(result: Result) -> Report:
    """Raises NoExactSolution also for one that is too rough or too slow to serve."""
    solution = Solution(result)
    if solution.scene.moving and solution.scene.bodies:
        raise NoExactSolution("Taylor's transformation is good only to the order of M²")
    if solution.slow_histories and not solution.periodic:
        raise NoExactSolution("that of a transient among these bodies takes minutes")
    return verify(result, DENSE_POINTS if "error_estimate" in result.data.attrs else SAMPLED_POINTS)


def power_balance(result: Result) -> dict[str, float]:
    """What a duct or a grating without a lining fails to reflect or to pass."""
    if "reflected_power" not in result or "impedance" in result.data.attrs["case"]:
        return {}
    total = result["reflected_power"] + result["transmitted_power"]
    return {"power balance": float(np.abs(total - 1).max())}


def errors(report: Report, result: Result) -> dict[str, float]:
    """Each quantity's error over its peak.

    A snapshot may be taken when the sound has left, and a vortex has no pressure, so a transient's
    peak counts as at least the highest that its probes saw, in units of pressure. Tones are judged
    by their amplitudes alone.
    """
    c = result.sound_speed
    impedance = result.case.number("medium.density", 1) * c
    as_pressure = dict(zip(FIELDS, (1, impedance, impedance, c**2), strict=True))
    as_pressure |= {f"probe_{name}": factor for name, factor in as_pressure.items()}
    transients = [each for each in report.differences if each.name in as_pressure]
    peaks = {each.name: as_pressure[each.name] * each.peaks.max() for each in transients}
    floor = max((peak for name, peak in peaks.items() if name.startswith("probe_")), default=0)

    found = {
        each.name: each.error
        for each in report.differences
        if each.name not in as_pressure and each.error is not None
    }
    for each in [] if result.periodic else transients:
        gap = np.inf if each.lost.any() else as_pressure[each.name] * each.gaps.max()
        found[each.name] = float(gap / max(peaks[each.name], floor))
    return found


def amplitude_gap(one: Result, other: Result) -> float:
    """Between two results of one case, over the peak and outside the cores of sources."""
    gaps = []
    for each in compare(one, other).differences:
        if each.name == "p_hat":
            where = each.abscissa.astype(np.complex128)
            clear = Solution.outside_cores(where, one.case.sections("sources"), point_core(one))
            each = replace(each, reference=np.where(clear, each.reference, np.nan))
        if each.name.endswith(("p_hat", "far_field")):
            gaps.append(each.error or 0)
    return max(gaps)


def exact_to(case: Case) -> float:
    """An exact solution starts with the tails of its images in the domain, and a run does not."""
    grid, floor = case["grid"], EXACT_TO
    for entry in case.get("initial", []) if grid["type"] == "box" else []:
        if entry["type"] == "vortex":
            edges = zip(entry["center"], (grid["x"], grid["y"]), strict=True)
            widths = min(abs(at - end) for at, ends in edges for end in ends) / entry["half_width"]
            floor = max(floor, 2 * widths * 0.5 ** (widths**2))
    return floor


def estimate_fits(estimate: float, errors: dict[str, float], floor: float) -> bool:
    """Within a factor of three, where the exact solution is good enough to tell."""
    squares = ("radiated_power", "cross_sections")  # these have twice the error of an amplitude
    error = max(each / (2 if name in squares else 1) for name, each in errors.items())
    return max(error, floor) / 3 <= max(estimate, floor) <= 3 * max(error, floor)
