"""Opening result.nc, finished or still being written."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import xarray as xr
import yaml

from .arrays import Complex, Real, list_angles, nearest_angle, points, real
from .case import Section
from .errors import BadInput

# HDF5 reads this as it loads. Its lock would shut us out of a running case, or the solver out of
# its own result.
os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")

FORMAT_VERSION = 1
NETCDF_FILL = 9.9e36  # what a record holds before it is written
RECORD_DIMENSIONS = ("time", "probe_time")
Selection = Mapping[str, int | slice]


def read(data: xr.Dataset, name: str, selection: Selection | None = None) -> Real:
    """A variable's values, with NaN for holes, unwritten records and overflows alike."""
    try:
        values = real(data[name].isel(selection or {}, missing_dims="ignore").values)
    except (OSError, RuntimeError) as error:
        raise BadInput(
            f"{data.encoding.get('source')}: cannot read '{name}' ({error}); "
            "if the case is still running, try again"
        ) from error
    return np.where(np.abs(values) < NETCDF_FILL, values, np.nan)


def read_complex(data: xr.Dataset, name: str, selection: Selection | None = None) -> Complex:
    return points(read(data, f"{name}_re", selection), read(data, f"{name}_im", selection))


@dataclass(frozen=True, repr=False)
class Result:
    """`grids` holds the root group and then any other blocks or body grids, as xarray datasets."""

    path: Path
    grids: list[xr.Dataset]
    case: Section
    angle_index: int | None = None  # which of several incident angles `at_angle` took

    def __repr__(self) -> str:
        return f"<Result {self.path}: {self.status}>"

    def __enter__(self) -> "Result":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __contains__(self, name: str) -> bool:
        """Whether a variable, real or complex, is there and not empty."""
        return any(key in self.data and self.data[key].size > 0 for key in (name, f"{name}_re"))

    def __getitem__(self, name: str) -> Real:
        """A variable of the root group."""
        return read(self.data, name)

    def close(self) -> None:
        for grid in self.grids:
            grid.close()

    def amplitude(self, name: str) -> Complex:
        """name_re + i name_im, as for `p_hat`, `probe_p_hat` or `far_field`."""
        return read_complex(self.data, name)

    @property
    def data(self) -> xr.Dataset:
        return self.grids[0]

    @property
    def status(self) -> str:
        return str(self.data.attrs.get("status", "unknown"))

    @property
    def joined(self) -> bool:
        """Whether its grids are blocks that abut, and not bodies' grids over a background."""
        return bool(self.data.attrs.get("joined_blocks"))

    @cached_property
    def si(self) -> bool:
        return self.data["x"].attrs.get("units") == "m"

    @property
    def periodic(self) -> bool:
        """Whether tones force it. If not, its harmonic variables are Fourier integrals."""
        return any(entry.signal == "sine" for entry in self.case.signals())

    @property
    def axisymmetric(self) -> bool:
        """Whether the domain is turned about the x axis."""
        return bool(self.data.attrs.get("axisymmetric"))

    @property
    def azimuthal_order(self) -> int | None:
        """None in the plane, and for a sum over orders, which fills both sides of the axis."""
        order = self.data.attrs.get("azimuthal_order")
        return None if order is None else int(order)

    @property
    def incident_delay(self) -> float:
        """By how much the solver put off an incident signal, so that it starts clear of bodies."""
        return float(self.data.attrs.get("incident_delay", 0))

    @property
    def marched(self) -> bool:
        """If not, its tones were solved for directly, and its histories are one steady period."""
        return self.data.attrs.get("solver") != "frequency"

    @property
    def incident_angles(self) -> Real:
        """In degrees; none without an incident wave."""
        if "incident_angle" in self:
            return np.atleast_1d(self["incident_angle"])
        return real((self.case.numbers("incident.angle") or [0]) if self.case.incident() else [])

    def at_angle(self, degrees: float | None = None) -> "Result":
        """The nearest incident angle, by default the first, laid out as a run of it alone.

        The histories and snapshots belong to the first angle, so the others have none.
        """
        index = 0 if degrees is None else nearest_angle(self.incident_angles, degrees)
        if index is None:
            held = list_angles(self.incident_angles)
            raise BadInput(f"{self.path} has no incident angle {degrees:g}°; it holds {held}")
        return self._at_index(index)

    def each_angle(self) -> list["Result"]:
        """`at_angle` for every incident angle, or just the result if it has no more than one."""
        return [self._at_index(n) for n in range(self.data.sizes.get("incident_angle", 1))]

    def _at_index(self, index: int) -> "Result":
        if "incident_angle" not in self.data.dims:
            return self
        grids = [grid.isel(incident_angle=index, missing_dims="ignore") for grid in self.grids]
        if index:
            grids = [grid.drop_dims(RECORD_DIMENSIONS, errors="ignore") for grid in grids]
        return Result(self.path, grids, self.case, index)

    @property
    def sound_speed(self) -> float:
        return self.case.number("medium.sound_speed", 1)

    @property
    def density(self) -> float:
        return self.case.number("medium.density", 1)

    @property
    def probes(self) -> Complex:
        """The probes' positions, x + iy."""
        return points(self["probe_x"], self["probe_y"]) if "probe_x" in self else points([], [])

    def require(self, name: str, remedy: str) -> None:
        if name not in self:
            unfinished = f"the run's status is {self.status}; " * (self.status != "complete")
            raise BadInput(f"{self.path} holds no '{name}': {unfinished}{remedy}")

    def require_records(self, remedy: str) -> None:
        if self.angle_index:
            raise BadInput(
                f"{self.path} holds histories and snapshots of its first incident angle only, "
                f"not of {self.incident_angles[0]:g}°; {remedy}"
            )

    def nearest(self, dimension: str, value: float) -> int:
        """The index of the stored time or omega nearest to `value`, which must be in range."""
        stored = self[dimension]
        low, high = np.nanmin(stored), np.nanmax(stored)
        if not 0.98 * low <= value <= 1.02 * high:
            held = f"{low:g}" if low == high else f"{low:g} to {high:g}"
            raise BadInput(f"{self.path} has no {dimension} {value:g}; it holds {held}")
        return int(np.nanargmin(np.abs(stored - value)))

    def written(self, name: str) -> int:
        """How many records a history has. Only a run that has not ended may end in blank ones."""
        grids = [grid for grid in self.grids if name in grid]
        dimension = str(grids[0][name].dims[0])
        count = min(grid.sizes[dimension] for grid in grids)

        def is_blank(record: int) -> bool:
            held = [(grid, each) for grid in grids for each in (name, dimension) if each in grid]
            return any(np.isnan(read(*each, {dimension: record})).all() for each in held)

        while self.status in ("running", "interrupted") and count and is_blank(count - 1):
            count -= 1
        return count

    def snapshot_count(self, field: str = "p") -> int:
        """Leaves out a last snapshot that the solver has only begun to write."""
        return self.written(field) if field in self and "time" in self.data[field].dims else 0


def _open_group(path: Path, group: str | None) -> xr.Dataset:
    """A body's indices get the names that the root's have."""
    stored = xr.open_dataset(
        path, group=group, engine="netcdf4", decode_times=False, decode_timedelta=False
    )
    if "body_i" not in stored.dims:
        return stored
    renamed = stored.rename_dims(body_j="j", body_i="i")
    renamed.set_close(stored.close)
    return renamed


def _open_groups(path: Path) -> list[xr.Dataset]:
    import netCDF4  # after the environment is set

    with netCDF4.Dataset(path) as root:
        bodies = [
            f"body_{n + 1}" for n in range(len(root.groups)) if f"body_{n + 1}" in root.groups
        ]
    return [_open_group(path, group) for group in [None, *bodies]]


def open_result(path: str | os.PathLike[str]) -> Result:
    """Opens a run's folder, its result.nc, or a mesh from `leeward grid`. Reading is lazy."""
    file = Path(path) / "result.nc" if Path(path).is_dir() else Path(path)
    if not file.is_file():
        raise BadInput(f"{file}: no such file; give the folder of a run, or its result.nc")
    try:
        grids = _open_groups(file)
        case = Section.parse(str(grids[0].attrs.get("case", "")))
    except (OSError, RuntimeError, ValueError, yaml.YAMLError) as error:
        cause = getattr(error, "strerror", None) or error
        raise BadInput(f"{file}: cannot be read as a Leeward result ({cause})") from error
    if any(name not in grids[0] or grids[0][name].dims != ("j", "i") for name in "xy"):
        raise BadInput(f"{file} has no mesh x(j,i), y(j,i); give a run's result.nc")
    if int(grids[0].attrs.get("format_version", FORMAT_VERSION)) > FORMAT_VERSION:
        raise BadInput(f"{file} is in a newer format than this leeward-post reads; upgrade it")
    return Result(file, grids, case)
