"""Several bodies on overset grids, against exact solutions."""

import numpy as np
import pytest

from accuracy import amplitude, errors, relative, worst_error
from driver import CASES
from leeward_post import exact, open_result, plots

LINING = {"type": "impedance", "resistance": 1, "mass": 0.05}
BODIES = [exact.Cylinder(0.5, (-1, 0)), exact.Cylinder(0.4, (1, 0.2), 1 - 0.25j)]
PAIR = {
    "grid": {
        "type": "overset",
        "x": [-2.5, 2.5],
        "y": [-1.75, 1.75],
        "spacing": 1 / 20,
        "bodies": [
            {"center": [-1, 0], "radius": 0.5},
            {"center": [1, 0.2], "radius": 0.4, "boundary": LINING},
        ],
    },
    "incident": {"omega": 5, "angle": 30},
    "time": {"tolerance": 1e-3},
    "output": {"far_field": {"angles": 72}},
}


@pytest.fixture(scope="module")
def pair(module_leeward):
    module_leeward.run(PAIR)
    return module_leeward


@pytest.mark.validation
@pytest.mark.both_solvers
def test_two_cylinders(leeward):
    result = leeward.run(CASES / "two-cylinders.yaml")
    table = np.array([-0.7522595251 - 0.5529804349j, -1.16636984 + 0.2113428601j])
    assert relative(amplitude(result, "probe_p_hat")[0, [0, 6]], table) <= 2e-3
    assert worst_error(leeward) <= 2e-3


def test_the_picture_is_one_seamless_field(pair):
    with open_result(pair.output) as result:
        pixels = plots.plot(result, "harmonic", pixels=100).axes[0].images[0].get_array()
    z = np.linspace(-2.475, 2.475, 100) + 1j * np.linspace(-1.725, 1.725, 70)[:, None]
    fluid = (abs(z + 1) > 0.5) & (abs(z - 1 - 0.2j) > 0.4)
    field = exact.scatter(exact.PlaneWave(5, 30), BODIES).total(z[fluid].real, z[fluid].imag)
    assert relative(pixels.filled(np.nan)[fluid], field.real) <= 5e-3


def test_each_body_has_its_own_lining_and_force(pair):
    result = pair.result()
    assert errors(pair)["far_field"] <= 5e-3
    field = exact.scatter(exact.PlaneWave(5, 30), BODIES)
    normal = np.exp(2j * np.pi * np.arange(64) / 64)
    for number, body in enumerate(BODIES):
        wall = complex(*body.center) + body.radius * normal
        load = -2 * np.pi * body.radius * field.total(wall.real, wall.imag) / 64
        computed = [amplitude(result, f"force_{axis}_hat")[0, number] for axis in "xy"]
        assert (
            relative(np.array(computed), np.array([load @ normal.real, load @ normal.imag])) <= 5e-3
        )


@pytest.mark.validation
def test_cylinder_benchmark(leeward):
    grid = {"type": "overset", "x": [-5.5, 5.5], "y": [-5.5, 5.5], "spacing": 1 / 32}
    changes = {"grid": grid | {"bodies": [{"radius": 0.5}]}, "output.snapshots": {"fields": ["p"]}}
    leeward.run(CASES / "cylinder-pulse.yaml", changes)
    assert errors(leeward)["probe_p"] <= 2e-3


@pytest.mark.validation
def test_convergence_is_of_high_order(leeward):
    def error(cells):
        case = {
            "grid": {"type": "overset", "x": [-2, 3], "y": [-2, 2], "bodies": [{"radius": 0.5}]},
            "initial": [{"center": [1.6, 0], "half_width": 0.18}],
            "time": {"end": 2.4},
            "output": {"probes": {"every": 0.05, "points": [[0.5, 0], [0, 0.7], [1, 0.6]]}},
        }
        result = leeward.run(case, {"grid.spacing": 1 / cells})
        place = result.probe_x.values, result.probe_y.values, result.probe_time.values
        reference = exact.scattered_pulse(*place, (1.6, 0), 0.18, [exact.Cylinder(0.5)])
        return relative(result.probe_p.values, reference)

    assert np.log2(error(16) / error(32)) > 4


@pytest.mark.validation
def test_random_data_decay_over_5000_cell_crossings_with_three_bodies(leeward):
    bodies = [
        {"type": "cylinder", "center": [-22, -14], "radius": 9},
        {"type": "ellipse", "center": [20, -12], "semi_axes": [12, 7], "angle": 30},
        {"type": "cylinder", "center": [0, 22], "radius": 7, "boundary": LINING},
    ]
    leeward.run(
        {
            "grid": {
                "type": "overset",
                "x": [-55, 55],
                "y": [-50, 50],
                "spacing": 1,
                "bodies": bodies,
            },
            "initial": [{"type": "random"}],
            "time": {"end": 5000},
            "output": {"snapshots": {"every": 1250, "fields": ["p"]}},
        }
    )
    groups = (None, "body_1", "body_2", "body_3")
    peaks = np.array([abs(leeward.result(g).p).max(axis=(1, 2)).values for g in groups])
    print("peaks:", peaks)
    assert (peaks[:, -1] < 1e-3 * peaks[:, 0]).all()
    assert (np.diff(peaks) < 0).all()


def test_only_vorticity_that_the_case_did_not_make_is_damped(leeward):
    """In still air a vortex stays as it is, while the curl of noise goes."""
    case = {
        "grid": {
            "type": "overset",
            "x": [-30, 30],
            "y": [-30, 30],
            "spacing": 1,
            "bodies": [{"radius": 6}],
        },
        "time": {"end": 200},
        "output": {"snapshots": {"every": 200, "fields": ["u"]}, "surface": False},
    }
    vortex = leeward.run(
        case | {"initial": [{"type": "vortex", "center": [-19, -19], "half_width": 3}]}
    )
    corner = {"i": slice(0, 16), "j": slice(0, 16)}
    assert relative(vortex.u[1][corner].values, vortex.u[0][corner].values) < 1e-2
    leeward.run(case | {"initial": [{"type": "random"}]})
    speed = leeward.result("body_1").u.std(("body_j", "body_i")).values
    print(speed)
    assert speed[1] < 0.2 * speed[0]


@pytest.mark.validation
@pytest.mark.both_solvers
def test_band_gap_of_the_sonic_crystal(leeward):
    cheaper = {"scheme.stencil": "central4", "grid.spacing": 1 / 26, "time.tolerance": 1e-3}
    result = leeward.run(CASES / "sonic-crystal.yaml", cheaper if leeward.solver == "time" else {})
    level = 20 * np.log10(abs(amplitude(result, "probe_p_hat")).max(axis=1))
    omega = result.omega.values
    assert level[(omega >= 3) & (omega <= 3.75)].max() < -6
    assert level[(omega <= 2) | (omega >= 4.25)].min() > -3
    assert errors(leeward)["p_hat"] <= 5e-3
