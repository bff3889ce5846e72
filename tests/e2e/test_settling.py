"""`steady` and `decayed` leave every result within a few tolerances of its limit."""

import numpy as np
import pytest

from accuracy import amplitude, errors, relative
from driver import CASES
from leeward_post import exact

QUANTITIES = ("p_hat", "probe_p_hat", "surface_p_hat", "force_x_hat", "far_field")
HALF = {"type": "cylinder", "half": True}
REACTIVE = {
    "grid": {**HALF, "radius": 1, "outer_radius": 2.6, "spacing": 0.12},
    "boundaries": {"inner": {"type": "impedance", "stiffness": 5}},
    "incident": {"omega": 5},
    "output": {"far_field": {"angles": 36}},
}
PULSE = {
    "grid": {"x": [-2, 2], "y": [-2, 2], "spacing": 0.1},
    "initial": [{"center": [-1, 0], "half_width": 0.3}],
    "output": {"probes": {"points": [[1.7, 1]]}},
}
TRAPS = {
    "room": {
        "grid": {"x": [-1.5, 1.5], "y": [0, 2], "spacing": 0.1},
        "boundaries": {
            **dict.fromkeys(("left", "right", "bottom"), "wall"),
            "top": {"type": "impedance", "resistance": 3},
        },
        "time": {"tolerance": 1e-3},
        "sources": [{"center": [0.3, 0.8], "half_width": 0.2, "omega": 3}],
        "output": {"probes": {"points": [[1.2, 0], [-0.9, 0.8]]}},
    },
    "far body": {
        "grid": {**HALF, "outer_radius": 5, "spacing": 0.11},
        "sources": [{"center": [3, 0], "half_width": 0.25, "omega": 7}],
        "output": {"probes": {"points": [[-4.8, 0.5]]}, "far_field": {"angles": 36}},
    },
    "abrupt start": {
        "grid": {**HALF, "outer_radius": 2, "spacing": 0.1},
        "incident": {"omega": 5, "ramp": 0},
        "output": {"far_field": {"angles": 36}},
    },
}


def assert_near_limit(leeward, case):
    """The limit is the same case run for twice as long."""
    tolerance = case.get("time", {}).get("tolerance", 1e-4)
    result = leeward.run(case)
    assert "its cap" not in leeward.last.stderr
    limit = leeward.run(case, {"time.tolerance": 1e-9, "time.max": 2.1 * result.time.values[-1]})
    for name in QUANTITIES:
        if f"{name}_re" in result:
            for ours, wanted in zip(amplitude(result, name), amplitude(limit, name), strict=True):
                assert relative(ours, wanted) < 2 * tolerance, name
    return result, limit


def duct(omega):
    return {
        "grid": {"x": [-1, 1], "y": [0, 1], "spacing": 0.05},
        "boundaries": {"bottom": "wall", "top": "wall"},
        "sources": [{"center": [0, 0.4], "half_width": 0.1, "omega": omega}],
        "output": {"probes": {"points": [[0.8, 0]]}},
    }


@pytest.mark.parametrize(
    "name", ["far body", "abrupt start", pytest.param("room", marks=pytest.mark.validation)]
)
def test_a_steady_run_is_near_its_limit(leeward, name):
    assert_near_limit(leeward, TRAPS[name])


@pytest.mark.validation
@pytest.mark.parametrize("omega", [3, 3.25], ids=["below", "above"])
def test_a_duct_near_cut_on_becomes_steady(leeward, omega):
    assert_near_limit(leeward, duct(omega))


def test_a_reactive_wall_becomes_steady(leeward):
    """Waves that creep round it ring for ever, a few per cent from the forced frequency."""
    leeward.run(REACTIVE, {"time.tolerance": 3e-3})
    assert "its cap" not in leeward.last.stderr
    assert errors(leeward)["far_field"] < 1e-2


@pytest.mark.validation
def test_a_reactive_wall_meets_the_series(leeward):
    leeward.run(REACTIVE, {"grid": {**HALF, "radius": 1}})
    assert "warning" not in leeward.last.stderr
    assert max(errors(leeward).values()) < 1e-4


def test_a_plain_cylinder_stops_soon_and_well_within_the_tolerance(leeward):
    case = {**TRAPS["abrupt start"], "incident": {"omega": 10}}
    case["grid"] = {**HALF, "outer_radius": 2}
    result, limit = assert_near_limit(leeward, case)
    assert relative(amplitude(result, "far_field"), amplitude(limit, "far_field")) < 3e-6
    assert result.time[-1] < 11


def test_nothing_is_steady_before_an_echo_has_returned(leeward):
    case = {**duct(5), "grid": {"x": [-1, 9], "y": [0, 1], "spacing": 0.06}}
    assert leeward.run(case, {"time.tolerance": 1}).time[-1] > 20


def test_a_run_capped_in_a_long_window_resumes_bit_for_bit(leeward):
    case = {**duct(2.3), "time": {"tolerance": 1e-3}}
    whole = leeward.run(case)
    leeward.run(case, {"time.max": 0.8 * whole.time.values[-1]}, output="parts")
    assert "its cap" in leeward.last.stderr
    resumed = leeward.run(case, output="parts", flags=["--resume"], threads=2)
    assert resumed.time[-1] == whole.time[-1]
    np.testing.assert_array_equal(resumed.p_hat_re, whole.p_hat_re)


def test_single_precision_becomes_steady(leeward):
    """The probe lies where a dipole is silent, and holds only rounding."""
    source = {"type": "dipole", "half_width": 0.25, "omega": 5}
    case = {"grid": PULSE["grid"], "sources": [source], "scheme": {"precision": "single"}}
    assert leeward.run(case, {"output.probes.points": [[0, 1.5]]}).time[-1] < 30


def test_a_pulse_has_decayed_against_what_the_probes_heard(leeward):
    p = leeward.run(PULSE).probe_p.values
    assert 3e-5 < abs(p[-1]).max() / abs(p).max() < 3e-4


def test_a_loud_source_does_not_end_the_run_before_its_sound_arrives(leeward):
    burst = {"type": "burst", "cycles": 2}
    source = {"type": "quadrupole", "half_width": 0.2, "omega": 2, "signal": burst}
    case = {
        "grid": {"x": [-1.5, 14], "y": [-1.5, 1.5], "spacing": 0.12},
        "sources": [{**source, "angle": 90}],
        "time": {"tolerance": 1e-2},
        "output": {"probes": {"points": [[13.5, 0]]}},
    }
    result = leeward.run(case)
    assert result.time[-1] > 13.5 + 2 * np.pi
    assert abs(result.probe_p[-3:]).max() < 3e-2 * abs(result.probe_p).max()


def test_fourier_integrals_are_near_their_limit(leeward):
    """The pulse holds little at the higher frequency, so its tail matters more there."""
    output = {**PULSE["output"], "harmonic": {"omega": [0.7, 10]}}
    result, _ = assert_near_limit(leeward, {**PULSE, "output": output})
    wanted = exact.Source((-1, 0), 0.3).wave(0.7)(1.7, 1) / 1j
    assert amplitude(result, "probe_p_hat")[0, 0] == pytest.approx(wanted, rel=1e-3)


def test_unfinished_fourier_integrals_are_warned_of(leeward):
    case = {**PULSE, "output": {"harmonic": {"omega": 13}}}
    leeward.run(case, {"time.max": 100})
    assert "the Fourier integrals may still be off" in leeward.last.stderr
    leeward.run(case, {"time.end": 4})
    assert "the Fourier integrals lack" in leeward.last.stderr
    leeward.run(case, {"time.end": 40, "output.harmonic.omega": 4})
    assert "warning" not in leeward.last.stderr


@pytest.mark.validation
@pytest.mark.parametrize("name", ["steady-one-cylinder", "steady-two-cylinders"])
def test_the_workshop_benchmarks_meet_the_series(leeward, name):
    leeward.run(CASES / f"{name}.yaml")
    assert "warning" not in leeward.last.stderr
    found = errors(leeward)
    print(f"\n{name}: {found}")
    assert found["probe_p_hat"] < 1e-3
