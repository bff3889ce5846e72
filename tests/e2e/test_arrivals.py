"""Point sources, phases, vibrating walls, plane waves with a history, and gusts."""

import numpy as np
import pytest
from scipy import special

from accuracy import amplitude, relative
from element_cases import plate, quick_for_tones, tones_only

POINTS = np.array([[1, 1], [0.3, 0.1], [-1.2, 0]])
GROUND = {
    "grid": {"x": [-1.5, 1.5], "y": [0, 1.5]},
    "boundaries": {"bottom": "wall"},
    "output": {"probes": {"points": POINTS}},
}


@quick_for_tones
@pytest.mark.parametrize("height", [0, 0.002, 0.4])
def test_a_point_source_near_a_wall_has_an_image(leeward, height):
    source = {"center": [0.1, height], "omega": 6, "phase": 30}
    result = leeward.run(GROUND | {"sources": [source]})
    distances = np.hypot(POINTS[:, 0] - 0.1, POINTS[:, 1] - np.array([[height], [-height]]))
    expected = 1.5j * np.exp(-1j * np.pi / 6) * special.hankel1(0, 6 * distances).sum(axis=0)
    bound = {"frequency": 1e-5, "time": 1e-3}[leeward.solver]
    assert relative(amplitude(result, "probe_p_hat")[0], expected) < bound


@pytest.mark.both_solvers
@pytest.mark.parametrize("half_width", ["auto", 0.08])
def test_phases_steer_an_array(leeward, half_width):
    places, heading = np.linspace(-0.6, 0.6, 4), np.radians(60)
    delays = np.degrees(6 * places * np.cos(heading))
    sources = [
        {"center": [x, 0], "omega": 6, "phase": -delay, "half_width": half_width}
        for x, delay in zip(places, delays, strict=True)
    ]
    grid = {"x": [-1.8, 1.8], "y": [-1.2, 1.2]}
    result = leeward.run({"grid": grid, "sources": sources, "output": {"far_field": True}})
    lag = np.cos(heading) - np.cos(np.radians(result.angle.values))
    expected = abs(np.exp(6j * np.outer(lag, places)).mean(axis=1))
    found = abs(amplitude(result, "far_field")[0])
    assert relative(found / found.max(), expected) < 1e-3


@pytest.mark.both_solvers
@pytest.mark.parametrize("order", [0, 1, 3])
def test_a_vibrating_cylinder_radiates_the_power_that_it_takes(leeward, order):
    wall = {"type": "vibrating", "omega": 4, "order": order, "velocity": 2}
    case = {"grid": {"type": "cylinder"}, "boundaries": {"inner": wall}}
    result = leeward.run(case | {"output": {"far_field": True}})
    impedance = 1j * special.hankel1(order, 2) / special.h1vp(order, 2)
    assert amplitude(result, "radiation_impedance").item() == pytest.approx(impedance, abs=1e-4)
    power = 2 * np.pi * impedance.real / (2 if order else 1)
    assert result.vibration_power.item() == pytest.approx(power, rel=1e-4)
    assert result.radiated_power.item() == pytest.approx(power, rel=2e-4)


def test_a_plane_burst_is_the_sum_of_its_tones(leeward):
    probes = {"points": [[-0.9, 0], [0.3, 0.7], [0.9, -0.2]], "every": 0.05}
    wave = {"signal": {"type": "burst", "cycles": 2}, "omega": 5, "angle": 20}
    case = {"grid": {"type": "cylinder"}, "incident": wave, "output": {"probes": probes}}
    result = leeward.run(case)
    step, length = 0.05, 4 * np.pi / 5
    t = np.arange(2048) * step
    burst = np.where(t < length, np.sin(5 * t) * np.sin(np.pi * t / length) ** 2, 0)
    omega = 2 * np.pi * np.fft.rfftfreq(t.size, step)[1:500, None, None]
    z = np.array([complex(*p) for p in probes["points"]]) * np.exp(-1j * np.radians(20))
    n = np.arange(30)[:, None]
    strengths = np.where(n, 2, 1) * 1j**n * special.jvp(n, omega / 2) / special.h1vp(n, omega / 2)
    scattered = strengths * special.hankel1(n, omega * abs(z)) * np.cos(n * np.angle(z))
    response = np.exp(1j * omega[:, 0] * z.real) - scattered.sum(axis=1)
    spectrum = np.fft.rfft(burst)[1:500, None].conj() * response
    since = result.probe_time.values - result.incident_delay
    expected = 2 / t.size * (np.exp(-1j * np.outer(since, omega)) @ spectrum).real
    assert relative(result.probe_p.values, expected) < 1e-3


@quick_for_tones
@pytest.mark.parametrize("kind", ["gust", "entropy"])
def test_a_carried_wave_passes_a_uniform_flow_in_silence(leeward, kind):
    wave = {"type": kind, "omega": 1.5, "angle": 30}
    case = {"grid": {"x": [-1, 1], "y": [-1, 1]}, "flow": {"mach": 0.3}, "incident": wave}
    result = leeward.run(case).isel(time=-1)
    k, along = 1.5 / (0.3 * np.cos(np.pi / 6)), np.exp(1j * np.pi / 6)
    z = result.x.values + 1j * result.y.values
    carried = np.cos(k * (z / along).real - 1.5 * result.time.item())
    assert abs(result.p).max() < 1e-6
    velocity = result.u.values + 1j * result.v.values
    assert abs(velocity - (kind == "gust") * 1j * along * carried).max() < 1e-6
    assert abs(result.rho.values - (kind == "entropy") * carried).max() < 1e-6


def in_gust(mach, reduced_frequency, *bodies):
    return {
        "grid": {"x": [-2, 2], "y": [-2, 2], "bodies": bodies or [plate((-0.5, 0), (0.5, 0))]},
        "flow": {"mach": [mach, 0]},
        "incident": {"type": "gust", "omega": 2 * abs(mach) * reduced_frequency},
        "output": {"surface": True, "far_field": {"angles": [45, 90]}},
    }


@tones_only
@pytest.mark.parametrize("k", [0.2, 1, 4])
def test_a_gust_gives_a_plate_the_lift_of_sears_and_the_sound_of_that_force(leeward, k):
    result = leeward.run(in_gust(0.01, k))
    lift = amplitude(result, "force_y_hat").item()
    sears = 2 / (np.pi * k * (special.hankel1(0, k) + 1j * special.hankel1(1, k)))
    assert lift / (np.pi * 0.01) == pytest.approx(sears, rel=3e-3)
    dipole = abs(lift) * np.sqrt(0.02 * k / (8 * np.pi)) * np.sin(np.radians([45, 90]))
    assert relative(abs(amplitude(result, "far_field")[0]), dipole) < 1e-3


@tones_only
def test_two_plates_in_a_gust_have_the_same_lift_however_the_case_is_turned(leeward):
    ends = np.array([[-0.5 + 0.4j, 0.5 + 0.4j], [0.9 - 0.3j, -0.2 - 0.3j]])
    lifts = []
    for turn in (1, 1j, -1):
        plates = [plate(*((z.real, z.imag) for z in pair)) for pair in turn * ends]
        keys = {"flow.mach": [0.3 * turn.real, 0.3 * turn.imag]}
        keys["incident.angle"] = np.degrees(np.angle(turn))
        result = leeward.run(in_gust(0.3, 2, *plates), keys)
        x, y = (amplitude(result, f"force_{axis}_hat") for axis in "xy")
        lifts.append(turn.real * y - turn.imag * x)
    assert relative(np.array(lifts), lifts[0]) < 1e-3


def test_a_wake_is_not_marched(leeward):
    assert "solver: frequency" in leeward.refusal(in_gust(0.1, 1))


@pytest.mark.validation
@pytest.mark.parametrize("kind", ["monopole", "dipole", "quadrupole"])
@pytest.mark.parametrize("on_axis", [False, True])
def test_a_marched_point_is_right_from_a_fifth_of_a_wavelength_on(leeward, kind, on_axis):
    source = {"type": kind, "center": [0.1, 0 if on_axis else 0.01], "omega": 6}
    case = {"grid": GROUND["grid"], "sources": [source]}
    case |= {"axisymmetric": True} if on_axis else {"boundaries": {"bottom": "wall"}}
    marched, direct = (leeward.run(case, {"solver": each}) for each in ("time", "frequency"))
    far = np.hypot(marched.x - 0.1, marched.y).values > 0.21
    assert relative(*(amplitude(r, "p_hat")[0][far] for r in (marched, direct))) < 1e-3
