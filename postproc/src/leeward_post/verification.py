"""A result against the exact solution that fits its case."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from . import quantities
from .arrays import Complex, Field, Real, points, spread_indices
from .differences import Difference, Report, stack
from .errors import BadInput
from .finiteness import find_flaws
from .mesh import meshes
from .result import Result, read, read_complex
from .solution import Solution

MOST_POINTS = 2500
FEWEST_POINTS = 300  # for each of many incident angles
FIELD_PEAK_POINTS = 100
SILENT = 1e-5  # of the field's peak: what the exact solutions leave on a soft wall
MOST_SNAPSHOTS = 5
MOST_SAMPLES = 2000


class _GridSample:
    """Nodes spread over every grid, without the holes."""

    def __init__(self, result: Result, most_points: int) -> None:
        grids = meshes(result)
        stride = int(np.ceil(np.sqrt(sum(mesh.nodes.size for mesh in grids) / most_points)))
        self.masks = []
        for mesh in grids:
            mask = np.zeros_like(mesh.holes)
            lines = [spread_indices(size, max(2, size // stride)) for size in mask.shape]
            mask[np.ix_(*lines)] = True
            self.masks.append(mask & ~mesh.holes)
        self.where: Complex = self.pick([mesh.nodes for mesh in grids]).astype(np.complex128)

    def pick(self, layers: list[Real] | list[Complex]) -> Field:
        return np.concatenate([layer[mask] for layer, mask in zip(layers, self.masks, strict=True)])


def _probe_histories(result: Result, solution: Solution) -> Iterator[Difference]:
    for field in quantities.FIELDS:
        name = f"probe_{field}"
        if name in result and solution.has_history(field):
            written = np.flatnonzero(np.isfinite(result["probe_time"][: result.written(name)]))
            if not written.size:
                continue
            rows = written[spread_indices(len(written), MOST_SAMPLES)]
            t = result["probe_time"][rows]
            reference = solution.history(field, result.probes, t)
            probes = range(len(result.probes))
            yield quantities.histories(result, name, t, probes, result[name][rows], reference)


def _snapshots(result: Result, solution: Solution, sample: _GridSample) -> Iterator[Difference]:
    if solution.slow_histories and "probe_p" in result:
        return
    for field in filter(solution.has_history, quantities.FIELDS):
        chosen = spread_indices(result.snapshot_count(field), MOST_SNAPSHOTS)
        chosen = [n for n in chosen if result["time"][n] > 0]  # the start is exact, and the peak
        if chosen and (field == "p" or not solution.scene.bodies or "p" not in result):
            t = result["time"][chosen]
            layers = ([read(grid, field, {"time": n}) for grid in result.grids] for n in chosen)
            computed = np.array([sample.pick(each) for each in layers])
            reference = solution.history(field, sample.where, t)
            yield quantities.snapshots(field, t, sample.where, computed, reference)


def _harmonics(result: Result, solution: Solution, sample: _GridSample) -> Iterator[Difference]:
    omega = result["omega"]
    tones = [solution.tone(each) for each in omega]
    gaussians = solution.sources + ([] if solution.periodic else solution.pulses)

    def pressures(name: str, where: Complex, along: Field, computed: Field) -> Difference:
        clear = solution.outside_cores(where, gaussians)
        reference = np.full(computed.shape, np.nan, dtype=np.complex128)
        reference[:, clear] = [tone.pressure(where[clear]) for tone in tones]
        return quantities.tones(result, name, omega, along, computed, reference)

    def unless_silent(found: Difference) -> Difference:
        """A soft wall has no pressure of its own to measure by, so the field's peak stands in."""
        where = sample.where[spread_indices(len(sample.where), FIELD_PEAK_POINTS)]
        where = where[solution.outside_cores(where, gaussians)]
        field = np.array([np.abs(tone.pressure(where)).max(initial=0) for tone in tones])
        return replace(found, least_peaks=field * (found.peaks < SILENT * field))

    places = {"probe_p_hat": "probe", "surface_p_hat": "surface"}
    for name, prefix in places.items():
        if name in result:
            where = points(result[f"{prefix}_x"], result[f"{prefix}_y"])
            found = pressures(name, where, np.arange(float(len(where))), result.amplitude(name))
            yield unless_silent(found) if prefix == "surface" else found
    if "p_hat" in result:
        layers = (
            [read_complex(g, "p_hat", {"omega": n}) for g in result.grids]
            for n in range(len(omega))
        )
        yield pressures("p_hat", sample.where, sample.where, np.array([*map(sample.pick, layers)]))
    if "far_field" in result:
        angles, computed = result["angle"], result.amplitude("far_field")
        reference = np.array([tone.far_field(angles) for tone in tones])
        yield quantities.tones(result, "far_field", omega, angles, computed, reference)
    if "radiated_power" in result:
        powers = np.array([tone.power() for tone in tones]) / (solution.density * solution.c)
        yield quantities.powers(result, omega, result["radiated_power"], powers)
    if "scattering_cross_section" in result:
        sections = np.array([tone.cross_sections() for tone in tones]).T
        yield quantities.cross_sections(
            result, omega, quantities.read_cross_sections(result), sections
        )


def _at_each_angle(angles: list[Result], sample: _GridSample) -> list[Difference]:
    found = [list(_harmonics(each, Solution(each), sample)) for each in angles]
    if len(angles) == 1:
        return found[0]
    labels = [f"{each.incident_angles[0]:g}°" for each in angles]
    return [stack(parts, labels) for parts in zip(*found, strict=True)]


def _notes(result: Result, solution: Solution, harmonic: bool) -> list[str]:
    notes = quantities.status_notes(result)
    if result.data.attrs.get("equations") == "euler":
        notes.append("the exact solution is linear, so the error includes the nonlinear effects")
    if solution.scene.moving and solution.scene.bodies:
        notes.append("Taylor's transformation is itself in error by the order of M²")
    notes += quantities.integral_notes(result) * harmonic
    if harmonic and result.marched and result.case.text("time.end") not in ("steady", "decayed"):
        end = "steady" if solution.periodic else "decayed"
        notes.append(f"amplitudes of a run of fixed length may be unsettled; try time.end: {end}")
    return notes


def verify(
    result: Result, most_points: int = MOST_POINTS, incident_angle: float | None = None
) -> Report:
    """Raises NoExactSolution, with the reason, if none fits. Fields are sampled sparsely.

    Every incident angle is checked, unless one is given.
    """
    angles = result.each_angle() if incident_angle is None else [result.at_angle(incident_angle)]
    first, solution = angles[0], Solution(angles[0])
    sample = _GridSample(result, max(most_points // len(angles), min(most_points, FEWEST_POINTS)))
    found = [*_probe_histories(first, solution), *_snapshots(first, solution, sample)]
    harmonic = "omega" in result and solution.has_tones
    if harmonic:
        found += _at_each_angle(angles, sample)
    found = [difference for difference in found if difference.has_reference]
    flaws = find_flaws(result)
    if not (found or flaws):
        wanted = "harmonic amplitudes" if solution.periodic else "probes or snapshots of p"
        raise BadInput(
            f"{result.path} (status: {result.status}) holds no {wanted} to set beside the exact "
            f"solution for a {solution.describe()}"
        )
    reference = f"exact, {solution.describe()}"
    notes = _notes(result, solution, harmonic)
    if len(angles) > 1:
        notes.append(f"each error is the worst of {len(angles)} incident angles")
    else:
        notes += quantities.angle_notes(first)
    return Report(reference, found, notes, flaws)
