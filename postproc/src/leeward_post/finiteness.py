"""Finds the values of a result that should be finite and are not."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr

from .arrays import Mask
from .borders import Borders
from .mesh import Mesh
from .result import RECORD_DIMENSIONS, Result, read

MOST_VALUES_AT_ONCE = 4_000_000
OF_INCIDENT_WAVE = ("reflect", "transmi", "wavenumber")  # how the variables' names start
COORDINATES = {
    "time": ["time"],
    "probe_time": ["probe_time"],
    "incident_angle": ["incident_angle"],
    "omega": ["omega"],
    "angle": ["angle"],
    "probe": ["probe_x", "probe_y"],
    "surface": ["surface_x", "surface_y"],
    "border_point": ["border_x", "border_y"],
    "i": ["x", "y"],
}


@dataclass(frozen=True)
class Flaw:
    """`count` values of a variable are not finite, and `place` is that of the first."""

    file: str
    variable: str
    count: int
    place: str

    def __str__(self) -> str:
        values = "1 value that is" if self.count == 1 else f"{self.count} values that are"
        return f"{self.variable} in {self.file} has {values} not finite, first at {self.place}"


def _place(grid: xr.Dataset, index: dict[str, int]) -> str:
    names = [name for dimension in index for name in COORDINATES.get(dimension, [])]
    values = [f"{name} = {read(grid, name, index):.6g}" for name in names if name in grid]
    indices = ", ".join(f"{dimension}[{n}]" for dimension, n in index.items())
    return f"{indices} ({', '.join(values)})" if values else indices


def _excused(result: Result, mesh: Mesh, name: str) -> Mask:
    """Holes have no values, a frequency that is not incident has no shares of the incident wave,
    a wall at rest has no radiation impedance, and only an oscillator has a `border_resistance`."""
    if mesh.data[name].dims[-2:] == ("j", "i"):
        return mesh.holes
    if name == "border_resistance" and (borders := Borders.of(mesh.data)):
        return np.asarray(borders.kinds == "impedance")
    if name.startswith("radiation_impedance"):
        return np.asarray(result["vibration_power"] == 0)
    if name.endswith("_cross_section") or name.startswith(OF_INCIDENT_WAVE):
        incident = result.case.section("incident")
        omegas = incident.omegas() if incident.number("amplitude", 1) else []
        matches = np.isclose(result["omega"][:, None], omegas, rtol=1e-9, atol=0)
        return np.reshape(~matches.any(axis=1), (-1, *[1] * ("mode" in mesh.data[name].dims)))
    return np.zeros((), dtype=np.bool_)


def _slabs(result: Result, grid: xr.Dataset, name: str) -> Iterator[slice]:
    """Ranges of the first dimension that fit in memory, without the unwritten records."""
    variable = grid[name]
    long_dimensions = (*RECORD_DIMENSIONS, "incident_angle", "omega")
    if variable.dims[0] not in long_dimensions or variable.dims == ("omega",):
        yield slice(0, len(variable))
        return
    count = result.written(name) if variable.dims[0] in RECORD_DIMENSIONS else len(variable)
    step = max(1, MOST_VALUES_AT_ONCE * len(variable) // variable.size)
    yield from (slice(start, min(start + step, count)) for start in range(0, count, step))


def _scan(result: Result, mesh: Mesh, name: str) -> tuple[int, str]:
    grid, count, place = mesh.data, 0, ""
    dimensions = [str(dimension) for dimension in grid[name].dims]
    excused = np.broadcast_to(_excused(result, mesh, name), grid[name].shape)
    for slab in _slabs(result, grid, name):
        bad = np.isnan(read(grid, name, {dimensions[0]: slab})) & ~excused[slab]
        if not count and bad.any():
            first = [int(n) for n in np.unravel_index(bad.argmax(), bad.shape)]
            first[0] += slab.start
            place = _place(grid, dict(zip(dimensions, first, strict=True)))
        count += int(bad.sum())
    return count, place


def find_flaws(result: Result) -> list[Flaw]:
    """Reads every value of every variable."""
    flaws = []
    for number, mesh in enumerate(map(Mesh, result.grids)):
        for name, variable in mesh.data.variables.items():
            if variable.ndim and variable.size:
                count, place = _scan(result, mesh, str(name))
                group = f"body_{number}/" * (number > 0)
                flaws += [Flaw(str(result.path), f"{group}{name}", count, place)] * (count > 0)
    return flaws
