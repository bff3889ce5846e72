"""Results with an axis, a duct's mode, a vibrating wall, a point source or an incident signal."""

import numpy as np
import pytest
from scipy import special

import made_up
from leeward_post import open_result, plots
from leeward_post.comparison import compare
from leeward_post.errors import BadInput, NoExactSolution
from leeward_post.insertion import insertion_loss
from leeward_post.solution import Solution
from leeward_post.verification import verify

BOX = {"x": [0, 2], "y": [0, 1]}
AXIS = {"axisymmetric": 1.0, "azimuthal_order": 0.0}
WAVE, MODE = {"omega": 3}, {"type": "duct_mode", "omega": 3}
POINT = {"type": "monopole", "center": [1, 0], "omega": 3}
MOVING = {"type": "vibrating", "omega": 3}
FLUID = {"type": "fluid", "sound_speed": 2, "density": 2}
BALL = {"type": "cylinder", "center": [1, 0], "radius": 0.3}
OMEGA = np.array([4.0, 5, 6, 7])


def write(path, case, attributes=None, field=None, bodies=(), **variables):
    """An empty box of elements. `field` gives p̂ at the points x + iy."""
    sides = {
        name: side if isinstance(side, str) else "wall" if isinstance(side, list) else side["type"]
        for name, side in case.get("boundaries", {}).items()
    }
    (nodes, known), borders = made_up.elements(np.linspace(0, 2, 17), np.linspace(0, 1, 9), **sides)
    if "reactance" in str(case):
        borders["border_resistance"][1][:] = np.where(
            np.equal(borders["border_type"][1], 4), np.nan, 0
        )
    if field:
        variables["p_hat"] = ("omega j i", np.reshape(field(nodes), (-1, *nodes.shape)))
    case = {"grid": BOX | {"bodies": list(bodies)}} | case
    grid = nodes, known | (attributes or {})
    return open_result(made_up.write(path, grid, case, **borders, **variables))


@pytest.fixture
def duct(tmp_path):
    """The second mode in a flow, with a reflection that should not be there."""
    along = (np.sqrt(OMEGA**2 - 0.91 * np.pi**2) - 0.3 * OMEGA) / 0.91
    case = {
        "boundaries": {"top": "wall", "bottom": "wall"},
        "flow": {"mach": [0.3, 0]},
        "incident": MODE | {"omega": OMEGA.tolist(), "mode": 1},
    }
    return write(
        tmp_path,
        case,
        field=lambda z: np.cos(np.pi * z.imag) * np.exp(1j * np.multiply.outer(along, z.real)),
        omega=("omega", OMEGA),
        wavenumber=("omega mode", np.column_stack([OMEGA / 1.3, along]) + 0j),
        reflected_power=("omega", np.full(4, 0.01)),
        transmitted_power=("omega", np.ones(4)),
        transmission_loss=("omega", np.zeros(4)),
    )


def test_a_mode_is_verified_with_its_wavenumber_and_powers(duct):
    report = verify(duct)
    assert max(report[name].error for name in ("p_hat", "wavenumber", "transmitted_power")) < 1e-12
    assert report.error == report["reflected_power"].error == pytest.approx(0.01)
    assert compare(duct, duct)["wavenumber"].error == 0


def test_a_duct_gets_curves_of_its_loss_and_its_powers(duct):
    assert plots.available_kinds(duct)[:2] == ["transmission-loss", "powers"]
    lines = plots.plot(duct, "powers").axes[0].lines
    assert [line.get_ydata()[0] for line in lines] == pytest.approx([0.01, 1, -0.01])
    assert plots.plot(duct).axes[0].get_ylabel() == "transmission loss (dB)"
    with pytest.raises(BadInput, match="`vibrating` wall"):
        plots.plot(duct, "radiation-impedance")


def test_a_point_on_a_baffle_is_verified_in_three_dimensions_and_drawn_against_r(tmp_path):
    def field(z):
        r = np.maximum(np.abs(z), 1e-3)
        return 2 * 3 * np.exp(3j * r - 0.5j * np.pi) / (4 * np.pi * r)

    case = {"boundaries": {"left": "wall"}, "sources": [POINT | {"center": [0, 0], "phase": 90}]}
    power = ("omega", [2 * np.pi * np.abs(field(1)) ** 2 / 2])
    result = write(tmp_path, case, AXIS, field, omega=("omega", [3.0]), radiated_power=power)
    assert verify(result).error < 1e-12
    assert plots.plot(result, "harmonic", pixels=40).axes[0].get_ylabel() == "$r$"


def test_a_piston_is_verified_in_si_units_beside_a_wall_at_rest(tmp_path):
    piston = MOVING | {"omega": 1360, "velocity": 0.1, "from": 0, "to": 0.5}
    case = {"medium": {"sound_speed": 340, "density": 1.2}, "boundaries": {"left": [piston]}}
    impedance = 1 - (special.j1(4) + 1j * special.struve(1, 4)) / 2
    result = write(
        tmp_path,
        case,
        AXIS,
        omega=("omega", [1360.0]),
        vibration_power=("omega body", [[0, 408 * impedance.real * np.pi / 4 * 0.1**2 / 2]]),
        radiation_impedance=("omega body", [[np.nan * 1j, impedance]]),
    )
    report = verify(result)
    assert result.periodic
    assert [each.name for each in report.differences] == ["vibration_power", "radiation_impedance"]
    assert report.error < 1e-7
    lines = plots.plot(result, "radiation-impedance").axes[0].lines
    assert [line.get_ydata()[0] for line in lines] == [impedance.real, -impedance.imag]


def test_a_ground_takes_its_reactance_from_the_case(tmp_path):
    ground = {"type": "impedance", "resistance": 2, "reactance": -1}
    case = {"boundaries": {"bottom": ground}, "incident": WAVE | {"angle": -90}}

    def field(z):
        return np.exp(-3j * z.imag) + (1 + 1j) / (3 + 1j) * np.exp(3j * z.imag)

    assert verify(write(tmp_path, case, field=field, omega=("omega", [3.0]))).error < 1e-12


@pytest.mark.parametrize(("side", "strength"), [("wall", 2), ("symmetry", 1)])
def test_a_point_on_a_wall_is_doubled_but_not_on_a_symmetry_line(tmp_path, side, strength):
    solution = Solution(write(tmp_path, {"boundaries": {"bottom": side}, "sources": [POINT]}))
    expected = strength * 0.75j * special.hankel1(0, 3)
    assert solution.tone(3).pressure(np.array([1 + 1j])) == pytest.approx([expected])


def burst_run(path, delay):
    t, where = np.linspace(0, 8, 81), np.array([-0.5, 1 + 0.5j])
    age = t[:, None] - where.real - delay
    p = np.sin(3 * age) * np.sin(age / 2) ** 2 * (age > 0) * (age < 2 * np.pi)
    case = {"incident": WAVE | {"signal": {"type": "burst", "cycles": 3, "start": 0}}}
    return write(path, case, {"incident_delay": delay}, **made_up.probes(where, t, p))


def test_an_incident_burst_is_a_transient_that_keeps_its_delay(tmp_path):
    early, late = burst_run(tmp_path / "early", 0.2), burst_run(tmp_path / "late", 0.7)
    assert not early.periodic
    assert verify(early).error < 5e-5
    with pytest.raises(BadInput, match=r"delayed by 0\.2 "):
        compare(early, late)
    with pytest.raises(BadInput, match="reaches a probe before the run starts"):
        insertion_loss(early, late)


@pytest.mark.parametrize(
    ("attributes", "case", "bodies", "reason"),
    [
        ({}, {"incident": WAVE | {"type": "gust"}}, [], "`type: gust`"),
        ({}, {"incident": WAVE | {"type": "entropy"}}, [], "`type: entropy`"),
        ({}, {"incident": {"signal": "file"}}, [], "incident wave has a file signal"),
        ({}, {"sources": [{"type": "file", "omega": 3}]}, [], "read from a file"),
        ({}, {"boundaries": {"top": "periodic"}, "incident": WAVE}, [], "periodic side"),
        ({}, {"boundaries": {"bottom": [MOVING]}}, [], "or as a round piston"),
        ({}, {"incident": WAVE}, [BALL | {"boundary": [{"type": "soft"}]}], "in parts"),
        ({}, {"incident": WAVE}, [BALL | {"boundary": FLUID}], "reaches through a side"),
        ({}, {"sources": [POINT]}, [BALL], "lies in a body"),
        ({}, {"boundaries": {"top": "wall"}, "incident": MODE}, [], "straight, empty duct"),
        (
            {},
            {
                "boundaries": {"top": "impedance", "bottom": "wall"},
                "flow": {"mach": [0.3, 0]},
                "sources": [POINT | {"center": [1, 0.5]}],
            },
            [],
            "lined wall under flow",
        ),
        (AXIS, {"sources": [POINT | {"center": [1, 0.5]}]}, [], "a ring round the axis"),
        (AXIS, {"incident": WAVE}, [BALL | {"center": [1, 0.5]}], "not one sphere"),
        (AXIS, {"incident": WAVE, "flow": {"mach": [0.1, 0]}}, [BALL], "axisymmetric flow"),
        (AXIS, {"boundaries": {"top": "wall"}, "sources": [POINT]}, [], "closed side"),
        (AXIS, {"boundaries": {"top": [{"type": "soft", "to": 1}]}}, [], "condition changes"),
        (AXIS, {"boundaries": {"left": [MOVING]}}, [], "neither a round piston"),
    ],
)
def test_what_has_no_exact_solution_is_refused(tmp_path, attributes, case, bodies, reason):
    with pytest.raises(NoExactSolution, match=reason):
        Solution(write(tmp_path, case, attributes, bodies=bodies))


@pytest.mark.parametrize(
    ("attributes", "reason"), [({}, "is axisymmetric"), (AXIS | {"azimuthal_order": 2}, "order 0")]
)
@pytest.mark.parametrize("command", [compare, insertion_loss])
def test_results_in_different_spaces_are_not_paired(tmp_path, attributes, reason, command):
    case = {"sources": [POINT]}
    with pytest.raises(BadInput, match=reason):
        command(write(tmp_path / "a", case, AXIS), write(tmp_path / "b", case, attributes))


def test_an_insertion_loss_needs_the_same_vibration(tmp_path):
    cases = ({"boundaries": {"left": [MOVING | {"velocity": v}]}} for v in (1, 2))
    with pytest.raises(BadInput, match=r"vibrating wall\[0\].velocity"):
        insertion_loss(*(write(tmp_path / str(n), case) for n, case in enumerate(cases)))
