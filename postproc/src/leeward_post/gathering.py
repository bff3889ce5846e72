"""The runs of a sweep as one dataset."""

import contextlib
import math
from pathlib import Path

import numpy as np
import xarray as xr

from .errors import BadInput, NoExactSolution
from .finiteness import find_flaws
from .result import open_result
from .sweep import Run, Sweep
from .verification import verify

GRID_DIMENSIONS = ("i", "j", "time", "surface", "border_side", "border_point")
FIGURES = ("time_step", "setup_seconds", "solve_seconds", "point_stages")


def _row(run: Run, with_error: bool) -> xr.Dataset:
    """All of a result that does not lie on its grid."""
    with open_result(run.folder) as result:
        data = result.data.drop_dims(GRID_DIMENSIONS, errors="ignore").load().reset_coords()
        figures = {name: float(data.attrs.get(name, math.nan)) for name in FIGURES}
        figures |= {"points": sum(grid["x"].size for grid in result.grids), "error": math.nan}
        if result.incident_angles.size:
            figures["first_incident_angle"] = result.incident_angles[0]
        figures["not_finite"] = sum(flaw.count for flaw in find_flaws(result))
        if figures["not_finite"]:
            figures["error"] = math.inf
        elif with_error:
            with contextlib.suppress(NoExactSolution, BadInput):
                figures["error"] = verify(result).error
        data.attrs = {
            name: int(getattr(result, name)) for name in ("si", "periodic", "axisymmetric")
        }
    numbered = {
        name: np.arange(size) for name, size in data.sizes.items() if name not in data.coords
    }
    return data.assign_coords(numbered).assign(figures)


def _along_angles(rows: list[xr.Dataset]) -> list[xr.Dataset]:
    """If any run has several incident angles, a run of one gets that dimension too."""
    names = {name for row in rows for name in row if "incident_angle" in row[name].dims}

    def widened(row: xr.Dataset) -> xr.Dataset:
        if "incident_angle" in row.dims:
            return row.drop_duplicates("incident_angle")
        angle = [float(row.get("first_incident_angle", 0))]
        return row.assign({n: row[n].expand_dims(incident_angle=angle) for n in row if n in names})

    return [widened(row) for row in rows]


def _coordinate(values: list[str]) -> list[float] | list[str]:
    try:
        return [float(value) for value in values]
    except ValueError:
        return values


def gather(sweep: Sweep, with_error: bool = True) -> xr.Dataset:
    """Along the dimension `run`, with a coordinate for each key; NaN where a run lacks a value.

    `error` is that of `verify`, where an exact solution fits. It is infinite for a run that has
    values that are not finite, which `not_finite` counts.
    """
    statuses = [sweep.status(run) for run in sweep.runs]
    complete = [number for number, status in enumerate(statuses) if status == "complete"]
    rows = _along_angles([_row(sweep.runs[n], with_error) for n in complete])
    done = [row.expand_dims(run=[n]) for n, row in zip(complete, rows, strict=True)]
    whole = xr.Dataset(coords={"run": range(len(statuses))})
    if done:
        joined = xr.concat(done, "run", join="outer", combine_attrs="drop_conflicts")
        whole = joined.reindex(run=whole["run"])
    whole = whole.assign(
        status=("run", statuses), folder=("run", [r.folder.name for r in sweep.runs])
    )
    keys = {
        key: ("run", _coordinate([run.values[key] for run in sweep.runs])) for key in sweep.varied
    }
    labels = ("run", [sweep.label(run) for run in sweep.runs])
    return whole.assign_coords({**keys, "label": labels}).assign_attrs(keys=" ".join(sweep.varied))


def write_dataset(dataset: xr.Dataset, path: Path) -> Path:
    """Replaces the file in one step, so that a reader never meets half of it."""
    draft = path.with_suffix(".part")
    path.parent.mkdir(parents=True, exist_ok=True)
    dataset.drop_encoding().to_netcdf(draft, engine="netcdf4")
    return draft.replace(path)
