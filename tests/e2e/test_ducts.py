"""Modes that enter a duct, liners under a flow, and gratings."""

import numpy as np
import pytest
from scipy import optimize, special

from accuracy import amplitude
from element_cases import quick_for_tones, rectangle, tones_only
from noise import assert_noise_does_not_grow

WALLS = {"bottom": "wall", "top": "wall"}
SHAPES = {
    "plane": {"grid": {"x": [0, 3], "y": [0, 1]}, "boundaries": WALLS},
    "round": {
        "axisymmetric": {"order": 1},
        "grid": {"x": [0, 3], "y": [0, 1]},
        "boundaries": {"top": "wall"},
    },
    "annular": {
        "axisymmetric": {"order": 2},
        "grid": {"x": [0, 3], "y": [0.4, 1]},
        "boundaries": WALLS,
    },
}
LINER = {"type": "impedance", "resistance": 2, "reactance": -1}


def entering(omega, mode=0):
    return {"incident": {"type": "duct_mode", "omega": omega, "mode": mode}}


def first_cut_on(shape):
    if shape == "annular":

        def slopes(k):
            return special.jvp(2, k) * special.yvp(2, 0.4 * k) - special.yvp(2, k) * special.jvp(
                2, 0.4 * k
            )

        return optimize.brentq(slopes, 2, 4)
    return 0 if shape == "plane" else special.jnp_zeros(1, 1)[0]


@quick_for_tones
@pytest.mark.parametrize("mach", [0, 0.3, -0.3])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_mode_passes_a_straight_duct_unchanged(leeward, shape, mach):
    result = leeward.run(SHAPES[shape] | entering(4.5) | {"flow": {"mach": [mach, 0]}})
    squared = 1 - mach**2
    k = (np.sqrt(4.5**2 - squared * first_cut_on(shape) ** 2) - mach * 4.5) / squared
    assert amplitude(result, "wavenumber")[0, 0] == pytest.approx(k, rel=1e-6)
    assert amplitude(result, "transmission")[0, 0] == pytest.approx(1, abs=2e-5)
    assert abs(amplitude(result, "reflection")).max() < 2e-5


@quick_for_tones
@pytest.mark.parametrize("mach", [0, 0.15])
@pytest.mark.parametrize("shape", SHAPES)
def test_power_balances_past_an_obstacle(leeward, shape, mach):
    bump = {"type": "cylinder", "center": [1.4, 0.7], "radius": 0.12}
    result = leeward.run(
        SHAPES[shape] | entering(7.3) | {"flow": {"mach": mach}},
        {"grid.bodies": [bump], "grid.x": [-1, 4]},
    )
    assert result.reflected_power.item() > 1e-3
    total = (result.reflected_power + result.transmitted_power).item()
    assert total == pytest.approx(1, abs=1e-5 if leeward.solver == "frequency" else 2e-4)
    loss = -10 * np.log10(result.transmitted_power.item())
    assert result.transmission_loss.item() == pytest.approx(loss)


@tones_only
def test_a_long_expansion_chamber_loses_what_plane_waves_predict(leeward):
    pipes = [rectangle(x, (0.02, 1)) for x in ((-1, 1), (4, 6))]
    case = {"grid": {"x": [0, 5], "y": [0, 0.06], "bodies": pipes}, "boundaries": WALLS}
    result = leeward.run(case | entering(np.pi / 6))
    expected = 10 * np.log10(1 + (3 - 1 / 3) ** 2 / 4)
    assert result.transmission_loss.item() == pytest.approx(expected, rel=1e-3)


def lined_wavenumber(mach, omega=2.5, impedance=2 + 1j):
    """With Myers's condition on one wall of a duct of unit height."""

    def mismatch(k):
        across = np.sqrt((omega - mach * k) ** 2 - k**2 + 0j)
        return across * np.tan(across) + 1j * (omega - mach * k) ** 2 / (omega * impedance)

    return optimize.newton(mismatch, omega / (1 + mach) + 0.2j, tol=1e-12)


def lined(parts, mach, length):
    return {
        "grid": {"x": [0, length], "y": [0, 1]},
        "boundaries": {"bottom": "wall", "top": parts},
        "flow": {"mach": [mach, 0]},
    }


@quick_for_tones
@pytest.mark.parametrize("mach", [-0.3, 0, 0.3])
def test_a_liner_under_a_flow_damps_at_the_rate_of_its_mode(leeward, mach):
    """The sound comes from a source, and the liner runs on through the layers."""
    probes = {"probes": {"points": [[10, 0.3], [10.5, 0.3]]}}
    source = {"center": [0.5, 0.3], "half_width": 0.06, "omega": 2.5}
    result = leeward.run(lined(LINER, mach, 11) | {"sources": [source], "output": probes})
    near, far = amplitude(result, "probe_p_hat")[0]
    k, expected = np.log(far / near) / 0.5j, lined_wavenumber(mach)
    assert k.real == pytest.approx(expected.real, rel=1e-3)
    assert k.imag == pytest.approx(expected.imag, rel=1e-3 if leeward.solver != "time" else 1e-2)


@tones_only
def test_a_spliced_liner_is_reciprocal_when_the_flow_is_reversed(leeward):
    def passed(ends, mach):
        parts = [LINER | {"from": start, "to": end} for start, end in ends]
        result = leeward.run(lined(parts, mach, 5) | entering(2.5))
        assert result.reflected_power + result.transmitted_power < 0.7
        return result.transmitted_power.item()

    ends = np.array([[1, 1.7], [2, 3.6]])
    assert passed(ends, 0) == pytest.approx(passed(5 - ends[::-1, ::-1], 0), rel=1e-5)
    # Seen in a mirror, sound from the right in the reversed flow meets the same Mach number.
    assert passed(ends, 0.25) == pytest.approx(passed(5 - ends[::-1, ::-1], 0.25), rel=1e-3)


@pytest.mark.parametrize(
    "mach", [0.3, *(pytest.param(m, marks=pytest.mark.validation) for m in (-0.5, 0.7))]
)
@pytest.mark.parametrize("spliced", [False, pytest.param(True, marks=pytest.mark.validation)])
def test_noise_over_a_liner_in_a_flow_does_not_grow(leeward, mach, spliced):
    wall = [LINER | {"from": 0.5, "to": 1.5}] if spliced else LINER
    source = {"center": [1, 0.4], "half_width": 0.12, "omega": 2.5, "amplitude": 1e-20}
    case = lined(wall, mach, 2) | {"sources": [source], "equations": "ape"}
    assert_noise_does_not_grow(leeward, case, {}, 100)


def grating(angle, omega, body=None):
    body = body or {"type": "cylinder", "radius": 0.3}
    return {
        "grid": {"x": [-1.5, 1.5], "y": [-0.5, 0.5], "bodies": [body]},
        "boundaries": {"bottom": "periodic", "top": "periodic"},
        "incident": {"omega": omega, "angle": angle},
    }


@tones_only
@pytest.mark.parametrize(("angle", "omega"), [(0, 4), (25, 7), (-70, 11), (160, 2)])
def test_a_grating_loses_no_power(leeward, angle, omega):
    result = leeward.run(grating(angle, omega))
    assert 1e-3 < result.reflected_power.item() < 1
    assert (result.reflected_power + result.transmitted_power).item() == pytest.approx(1, abs=1e-5)


@tones_only
def test_a_grating_of_strips_reflects_as_lamb_found(leeward):
    """Slits of width a and spacing b act, for long waves, as a mass of (2b/π) ln cosec(πa/2b)."""
    strip = {"type": "plate", "from": [0, -0.3], "to": [0, 0.3]}
    result = leeward.run(grating(40, 0.05, strip))
    length = np.log(1 / np.sin(0.2 * np.pi)) / np.pi
    reflected = (0.05 * np.cos(np.radians(40)) * length) ** 2
    assert result.reflected_power.item() == pytest.approx(reflected / (1 + reflected), rel=1e-3)


@tones_only
@pytest.mark.parametrize(("offset", "warns"), [(1e-5, True), (-1e-5, True), (1e-3, False)])
def test_rayleighs_anomaly_is_warned_of(leeward, offset, warns):
    leeward.check(grating(30, 2 * np.pi / 1.5 * (1 + offset)))
    assert ("along the grating" in leeward.last.stdout + leeward.last.stderr) == warns
