"""Whether a run from noise grows.

The vortices in the noise may stay for ever, and hide in u and v what grows beneath them. The change
from one snapshot to the next obeys the same linear equations and is free of them, so each field is
judged by its size and by the size of its change.
"""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from leeward_post.arrays import Real
from leeward_post.mesh import meshes
from leeward_post.result import Result, read

FIELDS = ("p", "u", "v", "rho")
SNAPSHOTS = 40
ROUNDING = 1e-11  # of a field's first size; below it there is only the rounding of the other fields
LEAST_RISE = 1.02
STANDARD_ERRORS = 3  # by which a trend must stand out from the beating of the modes that are left
PLAIN_RISE = 10  # neither beating nor noise that drifts in from the layer comes to this


@dataclass(frozen=True)
class Rise:
    series: str
    factor: float

    @property
    def is_plain(self) -> bool:
        return self.factor >= PLAIN_RISE

    def __str__(self) -> str:
        return f"{self.series} rises {self.factor:.3g}-fold late in the run"


def late_rise(sizes: Real) -> float:
    """The factor by which a series rises over its last half or quarter; 1 if it does not."""
    logarithms, rises = np.log(sizes), [0.0]
    for late in (logarithms[len(sizes) // 2 :], logarithms[-(len(sizes) // 4) :]):
        trend = stats.linregress(np.linspace(0, 1, len(late)), late)
        if trend.slope > max(np.log(LEAST_RISE), STANDARD_ERRORS * trend.stderr):
            rises.append(trend.slope)
    # Fast growth may surface only in the last few snapshots.
    surge = logarithms[-1] - logarithms[len(sizes) // 2 : -4].max()
    return float(np.exp(max(*rises, surge if surge > np.log(2) else 0)))


def find_rise(fields: dict[str, Real]) -> Rise | None:
    """The steepest, from fields of (snapshot, point) at equal intervals."""
    rises = []
    for name, values in fields.items():
        floor = ROUNDING * np.abs(values[0]).max()
        for series, each in {
            name: values,
            f"the change of {name}": np.diff(values, axis=0),
        }.items():
            sizes = np.sqrt(np.mean(each**2, axis=1))
            finite = np.isfinite(sizes).all()
            rises.append(Rise(series, late_rise(np.maximum(sizes, floor)) if finite else np.inf))
    steepest = max(rises, key=lambda rise: rise.factor)
    return steepest if steepest.factor > 1 else None


def read_fields(result: Result) -> dict[str, Real]:
    """All grids together, without their holes."""
    grids = meshes(result)
    return {
        name: np.hstack([read(mesh.data, name)[:, ~mesh.holes] for mesh in grids])
        for name in FIELDS
    }
