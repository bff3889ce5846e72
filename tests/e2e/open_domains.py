"""Small open domains for the tests of boundaries, and what is measured on them."""

import numpy as np
import pytest

from accuracy import relative

SIDES = ("left", "right", "bottom", "top")
AT_REST, ALONG, OBLIQUE = [0, 0], [0.5, 0], [0.4, 0.3]
PULSE = {"type": "pulse", "center": [1, 2], "half_width": 3, "amplitude": 1e-6}
RING = {"every": 1, "rings": [{"center": [0, 0], "radius": 18, "count": 16}]}


def long(*values):
    """Parameters that run in `make validate` only."""
    return [pytest.param(value, marks=pytest.mark.validation) for value in values]


def box(size=20, end=50, **more):
    return {
        "grid": {"type": "box", "x": [-size, size], "y": [-size, size], "spacing": 1},
        "initial": [PULSE],
        "time": {"end": end, "step": 0.25},
        "output": {"probes": RING},
        **more,
    }


def cylinder(size=30, end=60, **more):
    grid = {"type": "cylinder", "radius": 4, "outer_radius": size, "points": [size - 3, 120]}
    return box(end=end, **{"grid": grid, "initial": [{**PULSE, "center": [0, 11]}], **more})


def every_side(condition, **others):
    return {"boundaries": {**dict.fromkeys(SIDES, condition), **others}}


def difference(result, reference, name="probe_p"):
    return relative(result[name].values, reference[name].values)


def assert_repeatable(leeward, case, overrides=None):
    """Three threads, and a stop at a checkpoint, change no bit of the result."""
    alone = leeward.run(case, overrides)
    leeward.run(case, {**(overrides or {}), "time.end": case["time"]["end"] / 2}, output="twice")
    shared = leeward.run(case, overrides, threads=3, output="twice", flags=["--resume"])
    assert abs(alone.p).max() > 0
    np.testing.assert_array_equal(shared.p[-1], alone.p[-1])
    np.testing.assert_array_equal(shared.probe_p, alone.probe_p)
