"""The far field over the incident angles: the monostatic and bistatic patterns."""

import numpy as np
import xarray as xr
from scipy import interpolate

from .arrays import SAME_ANGLE, Complex, Real, turn
from .errors import BadInput
from .result import Result

INTERPOLATION_ERROR = 1e-4  # the most that is accepted, over the far field's peak
ARC_POINTS = 10  # that an interpolating polynomial passes through


def bistatic(result: Result) -> xr.DataArray:
    """The complex far field F over (incident_angle, omega, angle), for one incident angle too."""
    result.require("far_field", "ask for it with output.far_field")
    if not result.incident_angles.size:
        raise BadInput(f"{result.path} has no incident wave; give the case `incident`")
    axes = {"incident_angle": result.incident_angles}
    axes |= {name: result[name] for name in ("omega", "angle")}
    values = result.amplitude("far_field").reshape([len(axis) for axis in axes.values()])
    return xr.DataArray(values, axes, tuple(axes), "far_field")


def _round_circle(offsets: Real, values: Complex) -> tuple[Complex, Real]:
    """By the Fourier series, whose last terms stand for its error."""
    count = len(offsets)
    modes, terms = np.fft.fftfreq(count, 1 / count), np.fft.fft(values) / count
    last = np.abs(terms[:, np.abs(modes) >= count // 2 - 1])
    return terms @ np.exp(-1j * modes * np.radians(offsets[0])), last.sum(axis=1)


def _along_arc(offsets: Real, values: Complex) -> tuple[Complex, Real]:
    """By a polynomial, whose difference from one through fewer points stands for its error."""
    nearest = np.argsort(np.abs(offsets))
    fine, coarse = (
        interpolate.barycentric_interpolate(offsets[chosen], values[:, chosen], 0, axis=1)
        for chosen in (nearest[:ARC_POINTS], nearest[: ARC_POINTS - 2])
    )
    return fine, np.abs(fine - coarse)


def _towards(direction: float, angles: Real, values: Complex) -> Complex | None:
    """From values at (omega, angle); None if the angles are too few or too far from it."""
    _, distinct = np.unique(np.round(turn(angles, direction), 6) % 360, return_index=True)
    distinct = distinct[np.argsort(turn(angles[distinct], direction))]
    offsets, values = turn(angles[distinct], direction), values[:, distinct]
    if np.abs(offsets).min() <= SAME_ANGLE:
        return values[:, np.abs(offsets).argmin()]
    near = offsets[np.argsort(np.abs(offsets))[:ARC_POINTS]]
    if np.allclose(np.diff(offsets), 360 / len(offsets), rtol=0, atol=SAME_ANGLE):
        found, error = _round_circle(offsets, values)
    elif len(near) == ARC_POINTS and near.min() < 0 < near.max():
        found, error = _along_arc(offsets, values)
    else:
        return None
    return None if (error > INTERPOLATION_ERROR * np.abs(values).max(axis=1)).any() else found


def monostatic(result: Result) -> xr.DataArray:
    """The backscatter, F at the incident angle + 180°, over (incident_angle, omega).

    A direction that the result lacks is interpolated. Raises BadInput if the far field's angles do
    not give it to INTERPOLATION_ERROR.
    """
    pattern, rows = bistatic(result), []
    for incident, values in zip(result.incident_angles, pattern.values, strict=True):
        direction = (incident + 180) % 360
        if (row := _towards(direction, pattern["angle"].values, values)) is None:
            raise BadInput(
                f"{result.path}: the wave at {incident:g}° is scattered back to {direction:g}°, "
                "and the far field has too few angles round that to interpolate; add it to "
                "output.far_field.angles, or ask for more angles round the whole circle"
            )
        rows.append(row)
    return pattern.isel(angle=0, drop=True).copy(data=rows).rename("backscatter")
