"""What every grid must do, on elements: energy, threads, resuming, flows, and their refusals."""

import signal

import numpy as np
import pytest
import xarray as xr

import growth
from accuracy import amplitude, errors, relative, worst_error
from driver import load
from element_cases import LINING, SQUARE, lit, plate, polygon, quick_for_tones, tones_only
from leeward_post import exact
from noise import fields_from_noise
from open_domains import SIDES, long
from test_long_runs import assert_same_result, faults  # noqa: F401

ROOM = {
    "grid": {
        "x": [-1, 1],
        "y": [-0.8, 0.8],
        "spacing": 0.07,
        "bodies": [
            {"type": "ellipse", "center": [0.4, 0.1], "semi_axes": [0.35, 0.2], "angle": 30}
        ],
        "refine": [{"x": [-0.8, -0.4], "y": [0.3, 0.7]}],
    },
    "boundaries": dict.fromkeys(SIDES, "wall") | {"top": "soft"},
    "initial": [{"center": [-0.4, -0.2], "half_width": 0.15}],
    "time": {"end": 2},
    "output": {"snapshots": {"every": 0.1}},
}


def energy(result):
    """At each snapshot, over that at the first."""
    total = ((result.p**2 + result.u**2 + result.v**2) * result.jacobian).sum(("j", "i")).values
    return total / total[0]


def test_without_damping_only_the_time_scheme_changes_the_energy(leeward):
    """That of rk4 falls as the fifth power of the step."""
    case = ROOM | {"scheme": {"damping": 0, "time": "rk4"}}
    runs = [leeward.run(case, {"time": {"end": 1, "step": step}}) for step in (0.002, 0.001)]
    drifts = [abs(energy(result) - 1).max() for result in runs]
    assert drifts[0] < 1e-8
    assert drifts[1] == pytest.approx(drifts[0] / 32, rel=0.1)


@pytest.mark.parametrize(
    "start", [*long(ROOM["initial"]), [{"type": "random"}]], ids=["pulse", "noise"]
)
def test_with_damping_the_energy_never_rises(leeward, start):
    bodies = [*ROOM["grid"]["bodies"], plate((0, -0.8), (0.1, -0.4))]
    left = energy(leeward.run(ROOM | {"initial": start}, {"grid.bodies": bodies, "time.end": 1}))
    assert (np.diff(left) < 0).all()
    if start == ROOM["initial"]:
        assert left[-1] > 0.999


# Something of everything that has a state: a lining, a layer, and several sizes of step.
MIXED = {
    "grid": {
        "x": [-1, 1],
        "y": [0, 1.2],
        "spacing": 0.08,
        "bodies": [polygon((0.1, 0), (0.7, 0), (0.4, 0.3), boundary=LINING)],
    },
    "boundaries": {"bottom": "wall"},
    "sources": [{"center": [-0.4, 0.6], "half_width": 0.15, "omega": 5}],
    "incident": {"omega": [3, 4, 5], "angle": -40},
    "output": {"probes": {"points": [[0.8, 0.2]]}, "far_field": {"angles": 12}},
}
BRIEFLY = {
    "time": {"time.end": 0.6, "output.harmonic": False, "output.far_field": False},
    "frequency": {},
}


@pytest.mark.both_solvers
def test_threads_do_not_change_a_bit(leeward):
    changes = BRIEFLY[leeward.solver] | {"grid.spacing": 0.03}
    if leeward.solver == "time":  # which takes one thread if most stages are of a few elements
        round_body = {"center": [0.4, 0.4], "radius": 0.15, "boundary": LINING}
        changes |= {"grid.bodies": [round_body], "grid.method": "elements"}
        changes |= {"grid.refine": [{"x": [-0.8, 0], "y": [0.2, 1]}], "grid.spacing": 0.02}
    one = leeward.run(MIXED, changes)
    two = leeward.run(MIXED, changes, threads=2)
    assert "2 threads" in leeward.last.stderr
    xr.testing.assert_equal(one, two)


@pytest.mark.sanitize
def test_a_finished_march_is_extended_bit_for_bit(leeward):
    leeward.run(MIXED, BRIEFLY["time"], output="whole", viewers=True)
    leeward.run(MIXED, BRIEFLY["time"] | {"time.end": 0.25}, output="parts", viewers=True)
    leeward.run(MIXED, BRIEFLY["time"], output="parts", viewers=True, flags=["--resume"])
    assert_same_result(leeward.output, leeward.folder / "whole")


@pytest.mark.both_solvers
def test_a_stopped_run_resumes_bit_for_bit(leeward, faults):  # noqa: F811
    changes = BRIEFLY[leeward.solver] | {"output.checkpoint.minutes": 1e-12}
    leeward.run(MIXED, BRIEFLY[leeward.solver], output="whole")
    arguments = leeward.run_arguments(MIXED, changes, output="parts")
    renames = {"time": 8, "frequency": 2}[leeward.solver]
    leeward(*arguments, status=143, env=faults(renames, signal.SIGTERM, "rename"))
    checkpoint = load(leeward.output / "checkpoint.nc")
    if leeward.solver == "time":
        assert 0 < checkpoint.attrs["time"] < 0.6
    else:
        assert 0 < checkpoint.state_0_tones_done.item() < 3
    leeward.run(MIXED, BRIEFLY[leeward.solver], output="parts", flags=["--resume"], threads=2)
    assert_same_result(leeward.output, leeward.folder / "whole")


@pytest.mark.sanitize
@tones_only
def test_several_angles_equal_runs_of_their_own(leeward):
    case = lit(plate((0, -0.4), (0.2, 0.4)), size=0.8, omega=[2, 4], angle=[0, 70, 200])
    together = leeward.run(case, viewers=True)
    assert worst_error(leeward) < 2e-4
    alone = leeward.run(case, {"incident.angle": 70})
    for name in ("p_hat", "far_field", "force_x_hat"):
        assert relative(amplitude(together, name)[1], amplitude(alone, name)) < 1e-12


@quick_for_tones
def test_the_error_of_a_coarse_mesh_is_estimated(leeward):
    case = lit({"radius": 0.5}, size=1.5, omega=10)
    coarse = {"grid.method": "elements", "grid.points_per_wavelength": 6}
    estimate = leeward.run(case, coarse, flags=["--estimate-error"]).error_estimate
    error = worst_error(leeward)
    assert error > 3e-4
    assert error / 3 < estimate < 3 * error


@pytest.mark.validation
@tones_only
def test_the_error_at_corners_is_estimated(leeward):
    estimate = leeward.run(lit(SQUARE), flags=["--estimate-error"]).error_estimate
    error = worst_error(leeward)
    assert error / 3 < estimate < 3 * error


@pytest.mark.parametrize("span", [(-0.2, 0.3), (0.6, 1)], ids=["within", "at a side"])
def test_a_pulse_goes_round_periodic_sides(leeward, span):
    region = {"x": span, "y": [-0.3, 0.2]}
    case = {
        "grid": {"x": [-1, 1], "y": [-0.8, 0.8], "spacing": 0.05, "refine": [region]},
        "boundaries": dict.fromkeys(SIDES, "periodic"),
        "initial": [{"center": [0, 0], "half_width": 0.16}],
        "time": {"end": 2},
    }
    leeward.run(case)
    assert errors(leeward)["p"] < 1e-3


@quick_for_tones
def test_a_grating_does_not_depend_on_where_its_period_is_cut(leeward):
    """A row of squares that is cut between them, through them, or along their middles by walls."""

    def beyond(y, centers, sides):
        squares = [np.array(SQUARE["vertices"]) / 2 + (0, center) for center in centers]
        case = {
            "grid": {"x": [-1, 1], "y": y, "bodies": [polygon(*each) for each in squares]},
            "boundaries": dict.fromkeys(("bottom", "top"), sides),
            "incident": {"omega": 4},
            "output": {"probes": {"points": [[-0.8, 0.1], [0.3, 0.4], [0.9, 0.2]]}},
        }
        return amplitude(leeward.run(case), "probe_p_hat")

    expected = beyond([0, 0.5], [0], "wall")
    bound = {"frequency": 1e-5, "time": 5e-4}[leeward.solver]
    assert relative(beyond([-0.5, 0.5], [0], "periodic"), expected) < bound
    assert relative(beyond([0, 1], [0, 1], "periodic"), expected) < bound


@pytest.mark.parametrize(
    ("mach", "end"),
    [
        ((0.5, 0), 3),
        pytest.param((-0.3, -0.4), 1, marks=pytest.mark.validation),
        pytest.param((0.3, 0.4), 3, marks=pytest.mark.validation),
    ],
    ids=["out along x", "obliquely", "out by a corner"],
)
def test_a_flow_carries_a_pulse_a_vortex_and_an_entropy_spot(leeward, mach, end):
    spot = {"center": (0.3, 0.3), "half_width": 0.2}
    pulse = {"center": (-0.2, 0), "half_width": 0.2}
    case = {
        "grid": {
            "x": [-1.3, 1.3],
            "y": [-1.1, 1.3],
            "spacing": 0.04,
            "refine": [{"x": [0.7, 1], "y": [0, 0.6]}],
        },
        "flow": {"mach": mach},
        "initial": [pulse, spot | {"type": "vortex", "amplitude": 3}, spot | {"type": "entropy"}],
        "time": {"end": end},
        "output": {"snapshots": {"every": 1}},
    }
    result = leeward.run(case).isel(time=slice(1, None))
    place = result.x.values, result.y.values, result.time.values
    p = exact.pulse(*place, **pulse, mach=mach)
    sound = exact.pulse_velocity(*place, **pulse, mach=mach)
    swirl = exact.vortex(*place, **spot, mach=mach)
    expected = {
        "p": p,
        "rho": p + exact.entropy_spot(*place, **spot, mach=mach),
        "u": sound[0] + 3 * swirl[0],
        "v": sound[1] + 3 * swirl[1],
    }
    for name, field in expected.items():
        assert relative(result[name].values, field) < 1e-3, name


OBSTACLES = [
    ({"equations": "euler"}, "'equations: euler'"),
    ({"scheme.stencil": "drp7"}, "'scheme.stencil'"),
    ({"scheme.wall": "ghost"}, "'ghost' wall"),
    ({"scheme.time": "ab4"}, "'scheme.time'"),
    ({"scheme.damping": 0.1}, "'scheme.damping'"),
    ({"scheme.precision": "single"}, "single precision"),
    ({"boundaries.left": "radiation"}, "'radiation' or 'outflow' side"),
    ({"boundaries.right": "outflow", "flow.mach": 0.3}, "'radiation' or 'outflow' side"),
    ({"absorber.type": "sponge"}, "other than 'pml'"),
    *(
        ({f"absorber.{key}": value}, "give only absorber.reflection")
        for key, value in {
            "cells": 12,
            "thickness": 1,
            "sigma": 1,
            "rate": 5,
            "power": 2,
            "profile": "sine",
            "outer": "extrapolate",
        }.items()
    ),
]
EMPTY = {"grid": {"x": [-2, 2], "y": [-2, 2]}, "initial": [{"half_width": 0.3, "amplitude": 1e-3}]}


@pytest.mark.parametrize(
    ("changes", "named"), OBSTACLES, ids=[next(iter(row[0])) for row in OBSTACLES]
)
def test_what_elements_do_not_offer_is_refused_by_name(leeward, changes, named):
    assert leeward.check(EMPTY, changes)["elements"] == 0
    message = leeward.refusal(EMPTY, changes | {"grid.method": "elements"})
    assert "made of elements" in message
    assert named in message


def test_elements_are_refined_and_not_stretched(leeward):
    message = leeward.refusal(EMPTY, {"grid.method": "elements", "grid.stretch": 2})
    assert "cannot be stretched" in message
    assert "'refine'" in message


def test_crowded_bodies_take_elements_unless_the_case_rules_them_out(leeward):
    case = lit({"center": [-0.52, 0]}, {"center": [0.52, 0]}, size=2)
    case["grid"]["spacing"] = 0.05
    report = leeward.check(case)
    assert report["elements"] > 0
    assert any("grid.method: elements" in note for note in report["notes"])
    for changes in ({"grid.method": "overset"}, {"scheme.stencil": "drp7"}):
        assert "too close" in leeward.refusal(case, changes)


@pytest.mark.parametrize(
    "grid",
    [{"bodies": [SQUARE]}, {"refine": [{"x": [0, 1], "y": [0, 1]}]}],
    ids=["polygon", "region"],
)
def test_overset_grids_refuse_what_needs_elements(leeward, grid):
    case = EMPTY | {"grid": EMPTY["grid"] | grid | {"method": "overset"}}
    assert "remove grid.method" in leeward.refusal(case)


@pytest.mark.validation
@pytest.mark.both_solvers
def test_the_sound_of_a_dipole_in_a_flow(leeward):
    """It sheds vorticity too, of which the layer returns a little."""
    case = {
        "grid": {"x": [-1.6, 1.6], "y": [-1.3, 1.3], "method": "elements"},
        "flow": {"mach": 0.3},
        "sources": [{"type": "dipole", "angle": 60, "half_width": 0.2, "omega": 4}],
    }
    leeward.run(case)
    assert errors(leeward)["p_hat"] < 1e-3


@pytest.mark.validation
def test_vorticity_leaves_the_stagnation_points_of_a_hump(leeward):
    case = {
        "grid": {"x": [-2, 2], "y": [0, 2], "spacing": 0.1, "bodies": [{"radius": 0.4}]},
        "boundaries": {"bottom": "wall"},
        "flow": {"mach": 0.2},
        "equations": "lee",
    }
    fields = fields_from_noise(leeward, case, {}, 100)
    assert not growth.find_rise(fields)
    assert abs(fields["u"][-1]).max() < 10 * abs(fields["u"][0]).max()
