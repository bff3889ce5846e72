"""Output between steps: it equals a part step, costs no step, and leaves the step alone."""

import numpy as np
import pytest

from accuracy import errors, relative
from driver import CASES
from meshes import c_grid, write_plot3d

NOISE = [{"type": "random"}]
LINED = {"type": "impedance", "resistance": 0.7, "mass": 0.5, "stiffness": 0.2}
RING = {"type": "cylinder", "radius": 6, "outer_radius": 40, "points": [35, 90]}
BOX = {"x": [-30, 30], "y": [-25, 25], "spacing": 1}
POINTS = [[20.3, 0.1], [21.6, 1.2], [-9, 11.5], [6, 0]]
CASES_BY_NAME = {
    "rk86": {"grid": RING, "scheme": {"time": "rk86"}},
    "rk64 in a flow": {"grid": RING, "scheme": {"time": "rk64"}, "flow": {"mach": [0.2, 0]}},
    "lddrk, lined": {"grid": RING, "scheme": {"time": "lddrk"}, "boundaries": {"inner": LINED}},
    "several tiles": {"grid": {**RING, "points": [35, 2400]}},
    "half": {"grid": {**RING, "half": True}, "scheme": {"time": "rk4"}},
    "periodic": {
        "grid": {**BOX, "x": [-40, 22], "y": [0, 30]},
        "boundaries": dict.fromkeys(("left", "right", "bottom", "top"), "periodic"),
    },
    "walls": {"grid": BOX, "boundaries": {"left": "wall", "top": LINED, "bottom": "symmetry"}},
    "overset": {"grid": {**BOX, "type": "overset", "spacing": 0.6, "bodies": [{"radius": 6}]}},
}


def sampled(case, every, points=POINTS):
    probes = {"every": every, "points": points, "fields": ["p", "u", "rho"]}
    return {"initial": NOISE, **case, "output": {"probes": probes, "surface": True}}


def assert_samples_equal_part_steps(leeward, case, points=POINTS, tolerance=1e-12):
    """With a snapshot at each sample's time, the sample is the end of a real part step."""
    step = leeward.check(sampled({**case, "time": {"end": 1}}, 1, points))["time_step"]
    case = sampled({**case, "time": {"end": 7.4 * step}}, 0.37 * step, points)
    dense = leeward.run(case, threads=3)
    stepped = leeward.run(case, {"output.snapshots.every": 0.37 * step})
    assert dense.time_step == stepped.time_step == step
    assert dense.point_stages * 20 <= stepped.point_stages * 9
    names = [name for name in dense.data_vars if "probe_time" in dense[name].dims]
    for name in names:
        scale = max(abs(stepped[each]).max() for each in names if each[:5] == name[:5])
        assert abs(dense[name] - stepped[name]).max() < tolerance * scale, name
    return dense, stepped


@pytest.mark.parametrize("name", CASES_BY_NAME)
def test_a_sample_between_steps_equals_the_part_step(leeward, name):
    dense, _ = assert_samples_equal_part_steps(leeward, CASES_BY_NAME[name])
    one_thread = leeward.run(leeward.folder / "case.yaml")
    np.testing.assert_array_equal(one_thread.probe_u, dense.probe_u)


@pytest.mark.sanitize
def test_a_probe_on_a_grid_point_equals_the_snapshot_there(leeward):
    dense, stepped = assert_samples_equal_part_steps(leeward, {"grid": RING}, [[20, 0]])
    assert relative(dense.probe_p.values[:, 0], stepped.p.values[:, 14, 0]) < 1e-11


def test_samples_beside_a_wake_cut(leeward):
    grid = write_plot3d(leeward.folder / "c.xyz", c_grid(25, 30, 20))
    assert_samples_equal_part_steps(leeward, {"grid": grid}, [[1.5, 0.01], [1.7, -0.03]])


def test_samples_in_single_precision(leeward):
    case = {"grid": RING, "scheme": {"precision": "single"}}
    assert_samples_equal_part_steps(leeward, case, tolerance=3e-6)


def test_samples_with_forcing(leeward):
    """A part step reads the signals at other times, which changes it by less than its error."""
    case = {
        "grid": RING,
        "initial": [],
        "incident": {"omega": 0.3, "ramp": 0},
        "sources": [{"center": [20, 0], "half_width": 3, "omega": 0.4, "ramp": 0}],
    }
    assert_samples_equal_part_steps(leeward, case, tolerance=1e-6)


def test_the_benchmark_pulse_takes_its_own_step(leeward):
    case = CASES / "cylinder-pulse.yaml"
    unwatched = leeward.check(case, {"output": {}})
    result = leeward.run(case, {"output.snapshots": {"fields": ["p"]}})
    assert result.time_step == unwatched["time_step"]
    assert result.point_stages <= 1.01 * unwatched["point_stages"]
    assert errors(leeward)["probe_p"] < 1e-3


@pytest.mark.parametrize(
    "keys",
    [{"scheme.time": "ab4"}, {"scheme.stencil": "staggered"}, {"equations": "euler"}],
    ids=str,
)
def test_without_dense_output_the_step_divides_the_interval(leeward, keys):
    case = sampled({"grid": BOX, "initial": [{"half_width": 4, "amplitude": 0.01}]}, 1.3)
    steps = 1.3 / leeward.check(case, keys)["time_step"]
    assert steps == pytest.approx(round(steps), abs=1e-9)
