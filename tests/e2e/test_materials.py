"""Impedances as they are measured, and bodies of another fluid."""

import numpy as np
import pytest
from scipy import special

from accuracy import amplitude, relative
from element_cases import quick_for_tones, tones_only
from noise import assert_noise_does_not_grow

RADIUS, AIR = 0.5, {"sound_speed": 343, "density": 1.2}
ORDERS = np.arange(40)[:, None]


def cylinder_far_field(k, angles, log_slope):
    """`log_slope` is (∂p/∂r)/kp on the surface, for each order."""
    x = k * RADIUS
    terms = (special.jvp(ORDERS, x) - log_slope * special.jv(ORDERS, x)) / (
        special.h1vp(ORDERS, x) - log_slope * special.hankel1(ORDERS, x)
    )
    series = (np.where(ORDERS, 2, 1) * terms * np.cos(ORDERS * np.radians(angles))).sum(axis=0)
    return -np.sqrt(2 / (1j * np.pi * k)) * series


def cylinder(wall, **tones):
    return {
        "grid": {"type": "cylinder"},
        "boundaries": {"inner": wall},
        "incident": tones,
        "output": {"far_field": True},
    }


def fluid(sound_speed, density):
    return {"type": "fluid", "sound_speed": sound_speed, "density": density}


def assert_scatters(result, wavenumbers, log_slopes, bound):
    for found, k, slope in zip(
        amplitude(result, "far_field"), wavenumbers, log_slopes, strict=True
    ):
        assert relative(found, cylinder_far_field(k, result.angle.values, slope)) < bound


@quick_for_tones
@pytest.mark.parametrize(
    ("speed", "density"),
    [(0.7, 2), (343 / 1480, 1.2e-3), (1480 / 343, 830)],
    ids=["heavy-gas", "air-in-water", "water-in-air"],
)
def test_a_body_of_another_fluid_scatters_as_its_series_says(leeward, speed, density):
    result = leeward.run(cylinder(fluid(speed, density), omega=2))
    inside = 2 * RADIUS / speed
    slope = special.jvp(ORDERS, inside) / special.jv(ORDERS, inside) / (speed * density)
    assert_scatters(result, [2], [slope], 1e-4)


@pytest.mark.validation
@pytest.mark.parametrize(("speed", "density"), [(0.23, 1.2e-3), (4.3, 830)])
def test_noise_in_a_body_of_another_fluid_does_not_grow(leeward, speed, density):
    case = cylinder(fluid(speed, density), omega=2, amplitude=1e-20)
    assert_noise_does_not_grow(leeward, case, {}, 100)


@pytest.mark.both_solvers
@pytest.mark.parametrize("reactance", [-1.5, 0.7])
def test_a_reactance_holds_at_every_tone(leeward, reactance):
    wall = {"type": "impedance", "resistance": 1.2, "reactance": reactance}
    result = leeward.run(cylinder(wall, omega=[3, 5]))
    assert_scatters(result, [3, 5], [-1j / (1.2 - 1j * reactance)] * 2, 1e-3)


def table(leeward, rows):
    np.savetxt(leeward.folder / "z.csv", rows, delimiter=",", header="frequency,R,X", comments="")
    return {"type": "impedance", "path": "z.csv"}


@pytest.mark.both_solvers
def test_a_measured_table_is_interpolated(leeward):
    hertz, tones = np.linspace(100, 400, 31), np.array([155, 230, 310])
    rows = np.transpose([hertz, 0.8 + hertz / 500, hertz / 900 - 1 / np.tan(hertz / 200)])
    result = leeward.run(cylinder(table(leeward, rows), frequency=tones) | {"medium": AIR})
    impedance = np.interp(tones, hertz, rows[:, 1] - 1j * rows[:, 2])
    assert_scatters(result, 2 * np.pi * tones / 343, -1j / impedance, 1e-3)
    if leeward.solver == "time":
        assert result.impedance_fit_error < 1e-3


@pytest.mark.parametrize(
    ("rows", "words"),
    [([[0.1, 1, 0], [0.5, -0.1, 0], [2, 1, 0]], "energy"), ([[0.1, 1, 0], [0.5, 1, 0]], "cover")],
)
def test_a_table_that_is_active_or_too_short_is_refused(leeward, rows, words):
    message = leeward.refusal(cylinder(table(leeward, rows), frequency=1))
    assert words in message
    assert "z.csv" in message


@quick_for_tones
@pytest.mark.parametrize("thickness", [None, 0.05])
def test_a_porous_ground_has_mikis_impedance(leeward, thickness):
    wall = {"type": "impedance", "flow_resistivity": 2e4}
    wall |= {"thickness": thickness} if thickness else {}
    tones = np.array([150, 300])
    result = leeward.run(cylinder(wall, frequency=tones) | {"medium": AIR})
    k, ratio = 2 * np.pi * tones / 343, 1e3 * tones / 2e4
    impedance = 1 + (5.50 + 8.43j) * ratio**-0.632
    if thickness:
        impedance *= 1j / np.tan(k * (1 + (7.81 + 11.41j) * ratio**-0.618) * thickness)
    assert_scatters(result, k, -1j / impedance, 2e-3)


@tones_only
def test_a_fluid_like_its_surroundings_scatters_nothing(leeward):
    result = leeward.run(cylinder(fluid(1, 1), omega=5))
    assert abs(amplitude(result, "far_field")).max() < 1e-6
