"""One result against another, which may have another grid and other sampling times."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import interpolate

from . import pairing, quantities
from .arrays import SAME_ANGLE, Complex, Field, Mask, Real, list_angles, spread_indices, turn
from .borders import Borders
from .differences import Difference, Report
from .errors import BadInput
from .exact.chains import OFF_PLATE
from .finiteness import find_flaws
from .mesh import meshes
from .result import Result, read, read_complex
from .sampling import ODD_FIELDS, Sampler

MOST_FIELD_VALUES = 20_000_000  # of one quantity, over all its snapshots
# Of the domain's size. Meshes that are graded for pressure resolve the velocity from here on.
NEAR_CORNER = 5e-3
Indices = NDArray[np.int64]


def shared(first: Field, second: Field) -> tuple[Indices, Indices]:
    """Where each of two lists holds the values that both have."""
    if not (first.size and second.size):
        return np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64)
    gaps = np.nan_to_num(np.abs(first[:, None] - second), nan=np.inf)
    mine = np.flatnonzero(gaps.min(axis=1) <= 1e-9 * np.nanmax(np.abs(first)))
    return mine, gaps.argmin(axis=1)[mine]


class _Pair:
    def __init__(self, first: Result, second: Result) -> None:
        self.first, self.second = first, second
        self.where = np.concatenate([mesh.nodes.ravel() for mesh in meshes(first)])
        self.holes = np.concatenate([mesh.holes.ravel() for mesh in meshes(first)])
        self.probes = shared(first.probes, second.probes)

    def both_hold(self, name: str) -> bool:
        return name in self.first and name in self.second

    @cached_property
    def sampler(self) -> Sampler | None:
        """None when the grids are the same."""
        theirs = np.concatenate([mesh.nodes.ravel() for mesh in meshes(self.second)])
        if np.array_equal(self.where, theirs):
            return None
        # A node on a plate must be found on its own face.
        inward = np.concatenate([mesh.inward.ravel() for mesh in meshes(self.first)])
        inward /= np.maximum(np.abs(inward), 1e-300)
        return Sampler(self.second, self.where + OFF_PLATE * np.abs(self.where).max() * inward)

    @cached_property
    def near_corners(self) -> Mask:
        near = np.zeros(len(self.where), dtype=np.bool_)
        for borders in filter(None, (Borders.of(each.data) for each in (self.first, self.second))):
            radius = NEAR_CORNER * np.ptp(borders.extent, axis=1).max()
            for corner in borders.singular_corners():
                near |= np.abs(self.where - corner) < radius
        return near

    def fields(self, name: str, dimension: str, indices: tuple[int, int]) -> tuple[Field, Field]:
        """Both results' values at the first one's nodes; its holes have no reference."""
        load = read_complex if dimension == "omega" else read
        mine, theirs = (
            [load(grid, name, {dimension: index}) for grid in result.grids]
            for result, index in zip((self.first, self.second), indices, strict=True)
        )
        if self.sampler is not None:
            theirs = [self.sampler(theirs, odd=name in ODD_FIELDS)]
        left_out = self.holes | self.near_corners if name in ("u", "v") else self.holes
        reference = np.where(left_out, np.nan, np.concatenate(theirs, axis=None))
        return np.concatenate(mine, axis=None), reference

    def stacked(self, name: str, dimension: str) -> tuple[Real, Field, Field]:
        """The shared times or omegas, as many as memory allows, and both fields at each."""
        values, others = (
            result[dimension][: result.written(name) if dimension == "time" else None]
            for result in (self.first, self.second)
        )
        mine, theirs = shared(values, others)
        if dimension == "time" and np.any(values[mine] > 0):
            mine, theirs = mine[values[mine] > 0], theirs[values[mine] > 0]
        kept = spread_indices(len(mine), max(1, MOST_FIELD_VALUES // len(self.where)))
        pairs = [self.fields(name, dimension, (mine[n], theirs[n])) for n in kept]
        both: Field = np.array(pairs).reshape(len(kept), 2, len(self.where))
        return values[mine[kept]], both[:, 0], both[:, 1]

    def history(self, name: str) -> Difference:
        t = self.first["probe_time"][: self.first.written(name)]
        other_t, other = self.second["probe_time"], self.second[name][:, self.probes[1]]
        # A spline cannot pass through the other rows, which are unwritten or reported as flaws.
        finite = np.isfinite(other_t) & np.isfinite(other).all(axis=1)
        other_t, other = other_t[finite], other[finite]
        rows = np.flatnonzero(t <= other_t.max(initial=-1) * (1 + 1e-12))
        if not np.array_equal(t[rows], other_t[: len(rows)]):
            other = interpolate.make_interp_spline(other_t, other, min(7, len(other_t) - 1))(
                t[rows]
            )
        computed = self.first[name][np.ix_(rows, self.probes[0])]
        probes = self.probes[0].tolist()
        return quantities.histories(self.first, name, t[rows], probes, computed, other[: len(rows)])

    def transients(self) -> Iterator[Difference]:
        for field in quantities.FIELDS:
            if self.both_hold(f"probe_{field}"):
                yield self.history(f"probe_{field}")
        for field in filter(self.both_hold, quantities.FIELDS):
            t, mine, theirs = self.stacked(field, "time")
            yield quantities.snapshots(field, t, self.where, mine.real, theirs.real)

    def harmonics(self) -> Iterator[Difference]:
        first, second = self.first, self.second
        mine, theirs = shared(first["omega"], second["omega"])
        omega = first["omega"][mine]

        def curves(name: str, along: Real, columns: tuple[Indices, Indices]) -> Difference:
            computed: Complex = first.amplitude(name)[np.ix_(mine, columns[0])]
            reference = second.amplitude(name)[np.ix_(theirs, columns[1])]
            return quantities.tones(first, name, omega, along[columns[0]], computed, reference)

        if self.both_hold("probe_p_hat"):
            yield curves("probe_p_hat", np.arange(float(len(first.probes))), self.probes)
        if self.both_hold("p_hat"):
            kept, computed, reference = self.stacked("p_hat", "omega")
            yield quantities.tones(first, "p_hat", kept, self.where, computed, reference)
        if self.both_hold("far_field"):
            yield curves("far_field", first["angle"], shared(first["angle"], second["angle"]))
        if self.both_hold("radiated_power"):
            power, reference = first["radiated_power"][mine], second["radiated_power"][theirs]
            yield quantities.powers(first, omega, power, reference)
        ours, others = map(quantities.read_figures, (first, second))
        for name in filter(others.__contains__, ours):
            yield quantities.figure(first, name, omega, ours[name][mine], others[name][theirs])
        if self.both_hold("scattering_cross_section"):
            own, other = map(quantities.read_cross_sections, (first, second))
            yield quantities.cross_sections(first, omega, own[:, mine], other[:, theirs])


def at_shared_angle(first: Result, second: Result, degrees: float | None) -> tuple[Result, Result]:
    """Two results of one angle each are compared whatever those are."""
    if degrees is None and max(first.incident_angles.size, second.incident_angles.size) <= 1:
        return first, second
    mine = (first if degrees is None else first.at_angle(degrees)).incident_angles
    gaps = np.abs(turn(mine[:, None], second.incident_angles))
    shared = mine[(gaps <= SAME_ANGLE).any(axis=1)]
    if not shared.size:
        raise BadInput(
            f"{first.path} ({list_angles(mine)}) and {second.path} "
            f"({list_angles(second.incident_angles)}) share no incident angle"
        )
    return first.at_angle(shared[0]), second.at_angle(shared[0])


def compare(first: Result, second: Result, incident_angle: float | None = None) -> Report:
    """`first` less `second`, at the places, times and frequencies that they share.

    Of several incident angles it takes the one given, or else the first that both have.
    """
    pairing.require_same_space(first, second)
    if not math.isclose(first.incident_delay, second.incident_delay, rel_tol=pairing.SAME):
        delays = first.incident_delay, second.incident_delay
        raise BadInput(
            f"the incident signal is delayed by {delays[0]:.9g} in {first.path} but by "
            f"{delays[1]:.9g} in {second.path}; start it over {max(delays):.3g} later in both"
        )
    pair = _Pair(*at_shared_angle(first, second, incident_angle))
    found = list(pair.transients()) if first.marched == second.marched else []
    found += pair.harmonics() if pair.both_hold("omega") else []
    kept = [difference for difference in found if difference.has_reference]
    flaws = list(dict.fromkeys(find_flaws(first) + find_flaws(second)))
    if not (kept or flaws):
        raise BadInput(
            f"{first.path} and {second.path} share no probe, snapshot time or frequency; "
            "run both with the same `output`"
        )
    notes = quantities.status_notes(first) + quantities.status_notes(second)
    notes += quantities.angle_notes(pair.first) or quantities.angle_notes(pair.second)
    if first.marched != second.marched:
        notes.append("histories and snapshots are left out, since only one result starts from rest")
    notes += [f"{each.name} has nothing in common" for each in found if not each.has_reference]
    notes += quantities.integral_notes(first) * any(np.iscomplexobj(d.computed) for d in kept)
    if any(np.iscomplexobj(each.abscissa) for each in kept) and pair.sampler is not None:
        notes.append("the second result's fields are interpolated to the first one's grid")
    if any(each.name in ("u", "v") for each in kept) and pair.near_corners.any():
        notes.append("u and v are left out beside sharp corners, where they are infinite")
    return Report(str(second.path), kept, notes, flaws)
