"""Bodies of revolution, against series solutions and integrals of the free Green's function."""

from xml.etree import ElementTree

import numpy as np
import pytest
import xarray as xr
from scipy import integrate, special

from accuracy import amplitude, relative
from element_cases import quick_for_tones, tones_only
from noise import assert_noise_does_not_grow

RADIUS = 0.5
HALF_PLANE = {"x": [-1.5, 1.5], "y": [0, 1.5]}
BOUND = {"frequency": 1e-5, "time": 1e-4}
LINING = {"type": "impedance", "resistance": 1.5, "reactance": 0.5}


def sphere_far_field(k, angles, admittance=0):
    n = np.arange(int(k * RADIUS + 8 * (k * RADIUS) ** (1 / 3) + 12))[:, None]
    j, y = (
        f(n, k * RADIUS, True) + 1j * admittance * f(n, k * RADIUS)
        for f in (special.spherical_jn, special.spherical_yn)
    )
    terms = (2 * n + 1) * j / (j + 1j * y) * special.eval_legendre(n, np.cos(np.radians(angles)))
    return 1j / k * terms.sum(axis=0)


def scattering(omega, angle=0, wall="wall"):
    return {
        "grid": {"type": "sphere"},
        "boundaries": {"inner": wall},
        "incident": {"omega": omega, "angle": angle},
        "output": {"far_field": True},
    }


@tones_only
@pytest.mark.parametrize("ka", [0.1, 1, 5, 17, 50])
def test_a_rigid_sphere_scatters_as_its_series_says(leeward, ka):
    result = leeward.run(scattering(ka / RADIUS))
    expected = sphere_far_field(ka / RADIUS, result.angle.values)
    assert relative(amplitude(result, "far_field")[0], expected) < 1e-5
    extinction = 4 * np.pi * RADIUS / ka * sphere_far_field(ka / RADIUS, 0).imag
    assert result.scattering_cross_section.item() == pytest.approx(extinction.item(), rel=1e-5)


@pytest.mark.both_solvers
def test_a_lined_sphere(leeward):
    result = leeward.run(scattering(5, wall=LINING))
    expected = sphere_far_field(5, result.angle.values, 1 / (1.5 - 0.5j))
    assert relative(amplitude(result, "far_field")[0], expected) < BOUND[leeward.solver]


@tones_only
@pytest.mark.parametrize("angle", [50, 90, -160])
def test_an_oblique_wave_is_summed_over_its_orders(leeward, angle):
    result = leeward.run(scattering(7, angle))
    expected = sphere_far_field(7, result.angle.values - angle)
    assert relative(amplitude(result, "far_field")[0], expected) < 1e-5


@tones_only
@pytest.mark.parametrize("angle", [0, 50])
def test_paraview_gets_the_whole_sphere(leeward, angle):
    leeward.run(scattering(3, angle), viewers=True)
    arrays = ElementTree.parse(leeward.output / "body.vtu").iter("DataArray")
    points, corners = (np.array(next(arrays).text.split(), float) for _ in range(2))
    quads = points.reshape(-1, 3)[corners.astype(int).reshape(-1, 4)]
    areas = np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1]) / 2
    assert np.linalg.norm(quads, axis=2) == pytest.approx(RADIUS, rel=1e-6)
    assert np.linalg.norm(areas, axis=1).sum() == pytest.approx(4 * np.pi * RADIUS**2, rel=1e-2)


def test_an_oblique_wave_is_not_marched(leeward):
    assert "solver: frequency" in leeward.refusal(scattering(7, 50))


@pytest.mark.parametrize("mach", [0, 0.4])
def test_a_spherical_pulse_leaves_through_the_layer(leeward, mach):
    points = np.array([[0.7, 0.7], [1.2, 0], [-1, 0.1], [0, 1.4]])
    result = leeward.run(
        {
            "axisymmetric": True,
            "grid": HALF_PLANE,
            "flow": {"mach": mach},
            "initial": [{"half_width": 0.25}],
            "time": {"end": 7},
            "output": {"probes": {"points": points}},
        }
    )
    t = result.probe_time.values[:, None]
    r = np.hypot(points[:, 0] - mach * t, points[:, 1])
    expected = sum(s * 0.5 ** ((s / 0.25) ** 2) for s in (r - t, r + t)) / (2 * r)
    assert relative(result.probe_p.values, expected) < 1e-3


@pytest.mark.both_solvers
def test_a_baffled_piston(leeward):
    result = leeward.run(
        {
            "axisymmetric": True,
            "grid": {"x": [0, 1.5], "y": [0, 1.5]},
            "boundaries": {"left": [{"type": "vibrating", "omega": 4, "to": RADIUS}]},
            "output": {"far_field": {"angles": {"from": 1, "to": 89, "count": 12}}},
        }
    )
    impedance = 1 - special.j1(4) / 2 - 1j * special.struve(1, 4) / 2
    assert amplitude(result, "radiation_impedance").item() == pytest.approx(impedance, abs=1e-4)
    across = 2 * np.sin(np.radians(result.angle.values))
    expected = 4 * RADIUS**2 * special.j1(across) / across
    bound = {"frequency": 1e-5, "time": 1e-3}[leeward.solver]
    assert relative(amplitude(result, "far_field")[0], expected) < bound
    power = np.pi * RADIUS**2 * impedance.real / 2
    assert result.vibration_power.item() == pytest.approx(power, rel=1e-4)
    assert result.radiated_power.item() == pytest.approx(power, rel=bound)


def unflanged_reflection(ka):
    """Levine and Schwinger's |R|, for ka under the first zero of J₁."""

    def part(angle):
        x = ka * np.sin(angle)
        return np.arctan2(special.j1(x), -special.y1(x)) / x

    return np.exp(-2 * ka / np.pi * integrate.quad(part, 0, np.pi / 2)[0])


@quick_for_tones
@pytest.mark.parametrize("ka", [0.3, 1.5])
def test_an_open_pipe_reflects_as_levine_and_schwinger_found(leeward, ka):
    pipe = {"type": "plate", "from": [-2, RADIUS], "to": [0, RADIUS]}
    result = leeward.run(
        {
            "axisymmetric": True,
            "grid": {"x": [-2, 1.5], "y": [0, 2], "bodies": [pipe]},
            "incident": {"type": "duct_mode", "omega": ka / RADIUS},
        }
    )
    found = abs(amplitude(result, "reflection")[0, 0])
    assert found == pytest.approx(unflanged_reflection(ka), abs=10 * BOUND[leeward.solver])


BLADES, FIRST_ZERO = 8, 9.64742


def blade_loading(x, r):
    """Tam's open rotor: the axial force, which times r is the one round the axis."""
    return 0.5 ** ((10 * x) ** 2) * special.jv(BLADES, FIRST_ZERO * r)


@quick_for_tones
@pytest.mark.parametrize("tip_mach", [0.85, 1.15])
def test_an_open_rotor_radiates_as_its_forces_integrate_to(leeward, tip_mach):
    x, r = np.meshgrid(np.linspace(-0.55, 0.55, 111), np.linspace(0, 1, 101))
    force = blade_loading(x, r)
    variables = {"x": x, "y": r, "force_x_re": force, "force_phi_re": r * force}
    xr.Dataset({name: (("j", "i"), v) for name, v in variables.items()}).to_netcdf(
        leeward.folder / "rotor.nc"
    )
    k = BLADES * tip_mach
    result = leeward.run(
        {
            "axisymmetric": {"order": BLADES},
            "grid": {"x": [-1.5, 1.5], "y": [0, 2]},
            "sources": [{"type": "file", "path": "rotor.nc", "omega": k}],
            "output": {"far_field": {"angles": {"from": 5, "to": 175, "count": 35}}},
        }
    )
    theta = np.radians(result.angle.values)[:, None]
    radii, weights = np.polynomial.legendre.leggauss(40)
    radii, weights = (radii + 1) / 2, weights / 2
    rings = blade_loading(0, radii) * special.jv(BLADES, k * radii * np.sin(theta)) * radii
    axial = k * np.cos(theta[:, 0])
    along = np.sqrt(np.pi / np.log(2)) / 10 * np.exp(-(axial**2) / (400 * np.log(2)))
    expected = -1j * (axial + BLADES) * along * (rings @ weights) / 2
    assert relative(amplitude(result, "far_field")[0], expected) < 1e-4


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"axisymmetric": {"order": 1}},
        pytest.param({"axisymmetric": {"order": 8}}, marks=pytest.mark.validation),
        pytest.param({"flow": {"mach": 0.4}}, marks=pytest.mark.validation),
        pytest.param(
            {"axisymmetric": {"order": 2}, "flow": {"mach": 0.4}, "equations": "lee"},
            marks=pytest.mark.validation,
        ),
        pytest.param(
            {"grid.bodies": [{"type": "sphere", "radius": 0.4}], "flow": {"mach": 0.25}},
            marks=pytest.mark.validation,
        ),
    ],
    ids=["still", "order-1", "order-8", "flow", "swirl", "sphere-in-flow"],
)
def test_noise_does_not_grow_at_the_axis(leeward, changes):
    case = {"axisymmetric": True, "grid": {"x": [-1, 1], "y": [0, 1], "spacing": 0.08}}
    assert_noise_does_not_grow(leeward, case, changes, 60)
