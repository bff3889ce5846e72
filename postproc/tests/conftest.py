import numpy as np
import pytest

import made_up
from leeward_post import exact
from leeward_post.cli import main


@pytest.fixture
def post(capsys):
    """Runs leeward-post, asserts its exit status and returns what it printed."""

    def call(*arguments, status=0):
        assert main([str(word) for word in arguments]) == status
        return capsys.readouterr()

    return call


@pytest.fixture(scope="session")
def pulse_run(tmp_path_factory):
    """A pulse above a wall in SI units, one per cent too strong."""
    grid, where = made_up.box(y=(0, 3), count=(61, 31), jmin="wall"), np.array([1 + 2j, -2 + 0j])

    def pressure(z, t):
        return 2.02 * sum(exact.pulse(z.real, z.imag, 340 * t, (0, y), 0.3) for y in (1.5, -1.5))

    case = {
        "title": "Costs $5 or $6 <&>",
        "medium": {"sound_speed": 340},
        "grid": {"type": "box"},
        "initial": [{"type": "pulse", "center": [0, 1.5], "half_width": 0.3, "amplitude": 2}],
    }
    t, probe_t = np.linspace(0, 0.006, 3), np.linspace(0, 0.02, 161)
    return made_up.write(
        tmp_path_factory.mktemp("pulse"),
        grid,
        case,
        time=("time", t),
        p=("time j i", pressure(grid[0], t)),
        **made_up.probes(where, probe_t, pressure(where, probe_t)),
    )


@pytest.fixture(scope="session")
def scattering_run(tmp_path_factory):
    """Four plane waves and a lined cylinder, on a half grid."""
    grid, omega = made_up.polar(across=21, around=41, half=True), np.array([1.0, 2, 3, 4])
    nodes, angles = grid[0], np.arange(0.0, 181, 5)
    body = exact.Cylinder(0.5, impedance=exact.Impedance(1, 0.05))
    fields = [exact.scatter(exact.PlaneWave(k), [body]) for k in omega]
    p_hat = np.array([field.total(nodes.real, nodes.imag) for field in fields])
    sections = [field.cross_sections()._asdict() for field in fields]
    case = {
        "grid": {"type": "cylinder", "radius": 0.5, "half": True},
        "boundaries": {"inner": {"type": "impedance", "resistance": 1, "mass": 0.05}},
        "incident": {"type": "plane_wave", "omega": omega.tolist()},
    }
    return made_up.write(
        tmp_path_factory.mktemp("scattering"),
        grid,
        case,
        omega=("omega", omega),
        p_hat=("omega j i", p_hat),
        angle=("angle", angles),
        far_field=("omega angle", [field.far_field(angles) for field in fields]),
        surface_x=("surface", nodes[0].real),
        surface_y=("surface", nodes[0].imag),
        surface_body=("surface", np.ones(41)),
        surface_p_hat=("omega surface", p_hat[:, 0]),
        **{f"{n}_cross_section": ("omega", [row[n] for row in sections]) for n in sections[0]},
    )
