"""A result against the exact solution that fits its case."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from . import quantities
from .arrays import Complex, Field, Mask, Real, points, spread_indices
from .differences import Difference, Report, stack
from .errors import BadInput, NoExactSolution
from .finiteness import find_flaws
from .mesh import Mesh, meshes
from .result import Result, read, read_complex
from .solution import Solution

MOST_POINTS = 2500
FEWEST_POINTS = 300  # for each of many incident angles
FIELD_PEAK_POINTS = 100
SILENT = 1e-5  # of the field's peak: what the exact solutions leave on a soft wall
MOST_SNAPSHOTS = 5
MOST_SAMPLES = 2000
GOLDEN = (5**0.5 - 1) / 2


def _spread_nodes(mesh: Mesh, share: float) -> Mask:
    """A lattice of about that share of the nodes. In elements they go by the golden ratio, which
    favours no place within them."""
    if mesh.elements is not None:
        return np.reshape(np.arange(mesh.nodes.size) * GOLDEN % 1 < share, mesh.nodes.shape)
    mask, stride = np.zeros_like(mesh.holes), int(np.ceil(share**-0.5))
    mask[np.ix_(*(spread_indices(size, max(2, size // stride)) for size in mask.shape))] = True
    return np.asarray(mask & ~mesh.holes)


def _surface_points(result: Result, solution: Solution) -> Complex:
    """The sides of elements run with the fluid on their left, which tells a plate's faces apart."""
    where = points(result["surface_x"], result["surface_y"])
    if not (count := int(result.data.attrs.get("element_points", 0))):
        return where
    sides = where.reshape(-1, count)
    chord = sides[:, -1:] - sides[:, :1]
    inward = sides.mean(axis=1, keepdims=True) + 0.05j * chord - sides
    return solution.off_plates(where, inward.ravel())


class _GridSample:
    """Nodes spread over every grid, without the holes."""

    def __init__(self, result: Result, most_points: int, solution: Solution) -> None:
        grids = meshes(result)
        share = most_points / sum(mesh.nodes.size for mesh in grids)
        self.masks = [_spread_nodes(mesh, share) for mesh in grids]
        nodes, inward = (
            self.pick([getattr(mesh, name) for mesh in grids]) for name in ("nodes", "inward")
        )
        self.where = solution.off_plates(nodes, inward)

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
        if chosen and (field == "p" or not solution.echoes or "p" not in result):
            t = result["time"][chosen]
            layers = ([read(grid, field, {"time": n}) for grid in result.grids] for n in chosen)
            computed = np.array([sample.pick(each) for each in layers])
            reference = solution.history(field, sample.where, t)
            found = quantities.snapshots(field, t, sample.where, computed, reference)
            # An incident burst may have left the domain, so its own amplitude stands in.
            incident = sum(abs(each.number("amplitude", 1)) for each in solution.drives.incident)
            yield replace(found, least_peaks=incident / (1 if field == "p" else solution.c**2))


def _harmonics(result: Result, solution: Solution, sample: _GridSample) -> Iterator[Difference]:
    omega = result["omega"]
    tones = [solution.tone(each) for each in omega]

    def pressures(name: str, where: Complex, along: Field, computed: Field) -> Difference:
        clear = solution.is_clear(where, harmonic=True)
        reference = np.full(computed.shape, np.nan, dtype=np.complex128)
        reference[:, clear] = [tone.pressure(where[clear]) for tone in tones]
        return quantities.tones(result, name, omega, along, computed, reference)

    def unless_silent(found: Difference) -> Difference:
        """A soft wall has no pressure of its own to measure by, so the field's peak stands in."""
        where = sample.where[spread_indices(len(sample.where), FIELD_PEAK_POINTS)]
        where = where[solution.is_clear(where, harmonic=True)]
        field = np.array([np.abs(tone.pressure(where)).max(initial=0) for tone in tones])
        return replace(found, least_peaks=field * (found.peaks < SILENT * field))

    places = {"probe_p_hat": "probe", "surface_p_hat": "surface"}
    for name, prefix in places.items():
        if name in result:
            where = _surface_points(result, solution) if prefix == "surface" else result.probes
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
    figures = [tone.figures() for tone in tones]
    for name, computed in quantities.read_figures(result).items():
        unit = solution.density * solution.c if name == "vibration_power" else 1
        reference = np.array([each.get(name, np.nan) for each in figures]) / unit
        yield quantities.figure(result, name, omega, computed, reference)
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
    if solution.history_obstacle and not solution.periodic:
        notes.append(solution.history_obstacle)
    if solution.is_modal and solution.scene.has_flat_lining:
        notes.append("under a lining the exact mode is the one nearest to the run's wavenumber")
    if fit := result.data.attrs.get("impedance_fit_error"):
        notes.append(f"the run fitted the impedance to {fit:.1e}, which the error includes")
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
    count = max(most_points // len(angles), min(most_points, FEWEST_POINTS))
    sample = _GridSample(result, count, solution)
    found = [*_probe_histories(first, solution), *_snapshots(first, solution, sample)]
    harmonic = "omega" in result and solution.has_tones
    if harmonic:
        found += _at_each_angle(angles, sample)
    found = [difference for difference in found if difference.has_reference]
    flaws = find_flaws(result)
    if not (found or flaws):
        if solution.history_obstacle and not solution.periodic:
            raise NoExactSolution(f"{solution.history_obstacle}; output.harmonic can be checked")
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
