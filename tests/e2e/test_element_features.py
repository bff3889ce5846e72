"""Each kind of wall, source and wave on elements, with resuming, threads and the error estimate."""

import numpy as np
import pytest
import xarray as xr

from element_cases import plate, tones_only
from test_long_runs import assert_same_result

SPHERE = {"type": "sphere", "outer_radius": 1}
CYLINDER = {"type": "cylinder", "outer_radius": 1}
DUCT = {"x": [0, 1.5], "y": [0, 0.6]}
LINER = {"type": "impedance", "resistance": 2, "reactance": -1, "from": 0.5, "to": 1}
WAVE = {"incident": {"omega": 3}}
EITHER = {
    "ring": {
        "axisymmetric": {"order": 2},
        "grid": DUCT,
        "flow": {"mach": 0.2},
        "sources": [{"center": [0.7, 0.3], "omega": 5}],
    },
    "drop": {
        "grid": SPHERE,
        "boundaries": {"inner": {"type": "fluid", "sound_speed": 2, "density": 3}},
        **WAVE,
    },
    "liner": {
        "grid": DUCT,
        "boundaries": {"bottom": "wall", "top": [LINER]},
        "flow": {"mach": 0.2},
        "incident": {"type": "duct_mode", "omega": 3},
    },
    "shaker": {
        "grid": CYLINDER,
        "boundaries": {"inner": [{"type": "vibrating", "omega": 3, "from": -40, "to": 60}]},
    },
    "source-file": {"grid": DUCT, "sources": [{"type": "file", "path": "patch.nc", "omega": 3}]},
}
MARCHED = EITHER | {"burst": {"grid": SPHERE, "incident": {"signal": "burst", "omega": 4}}}
SOLVED = EITHER | {
    "oblique": {"grid": SPHERE, "incident": {"omega": [2, 3], "angle": 40}},
    "grating": {
        "grid": {"x": [-1, 1], "y": [-0.5, 0.5], "bodies": [{"radius": 0.3}]},
        "boundaries": {"bottom": "periodic", "top": "periodic"},
        "incident": {"omega": 3, "angle": [10, 30]},
    },
    "gust": {
        "grid": {"x": [-1, 1], "y": [-1, 1], "bodies": [plate((-0.4, 0), (0.4, 0))]},
        "flow": {"mach": 0.3},
        "incident": {"type": "gust", "omega": 0.6},
    },
}


@pytest.fixture(autouse=True)
def _patch_of_mass(tmp_path):
    x, y = np.linspace(0.5, 0.93, 6), np.linspace(0.21, 0.4, 4)
    patch = xr.Dataset({"mass_source": (("y", "x"), np.outer(y, x))}, {"x": x, "y": y})
    patch.to_netcdf(tmp_path / "patch.nc")


@pytest.mark.sanitize
@pytest.mark.parametrize("name", MARCHED)
def test_a_march_is_extended_bit_for_bit_on_other_threads(leeward, name):
    case = MARCHED[name] | {"output": {"harmonic": False}}
    leeward.run(case, {"time.end": 0.1}, output="whole")
    leeward.run(case, {"time.end": 0.05}, output="parts")
    leeward.run(case, {"time.end": 0.1}, output="parts", flags=["--resume"], threads=2)
    assert_same_result(leeward.output, leeward.folder / "whole")


@pytest.mark.sanitize
@tones_only
@pytest.mark.parametrize("name", SOLVED)
def test_tones_are_the_same_on_two_threads(leeward, name):
    one, two = (leeward.run(SOLVED[name], threads=n, viewers=True) for n in (1, 2))
    assert abs(one.p_hat_re).max() > 0
    xr.testing.assert_allclose(one, two, rtol=0, atol=1e-7)


@tones_only
@pytest.mark.parametrize("name", [name for name in SOLVED if name not in ("ring", "source-file")])
def test_the_error_is_estimated(leeward, name):
    assert 0 < leeward.run(SOLVED[name], flags=["--estimate-error"]).error_estimate < 1e-3
