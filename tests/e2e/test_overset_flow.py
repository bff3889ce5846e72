"""A potential flow round the bodies of an overset grid, and what it carries."""

import numpy as np
import pytest

from accuracy import relative
from noise import NOISE, assert_noise_does_not_grow

MACH = 0.25 * np.exp(0.3j)
FLOW = {"mach": [MACH.real, MACH.imag]}
CYLINDERS = [(-15 - 3j, 6), (16 + 6j, 7)]
MOVED_ROWS = 5


def overset(cylinders, x, y):
    bodies = [{"center": [z.real, z.imag], "radius": radius} for z, radius in cylinders]
    return {"type": "overset", "x": x, "y": y, "spacing": 1, "bodies": bodies}


def flow_by_images(z):
    """u + iv round CYLINDERS: each doublet in one cylinder has an image in the other."""
    conjugate = np.full_like(z, MACH.conjugate())
    for first in (0, 1):
        place, radius = CYLINDERS[first]
        strength = MACH * radius**2
        for k in range(1, 30):
            conjugate -= strength / (z - place) ** 2
            center, radius = CYLINDERS[(first + k) % 2]
            offset = np.conj(place - center)
            place, strength = (
                center + radius**2 / offset,
                -np.conj(strength) * (radius / offset) ** 2,
            )
    return conjugate.conj()


def test_the_flow_round_two_cylinders_is_that_of_their_images(leeward):
    grid = overset(CYLINDERS, [-42, 44], [-32, 35])
    flow = FLOW | {"compressible": False}
    leeward.run({"grid": grid, "flow": flow, "incident": {"omega": 0.3}, "time": {"end": 0.1}})
    for group in (None, "body_1", "body_2"):
        result = leeward.result(group)
        solved = np.isfinite(result.p[-1].values)
        z = (result.x.values + 1j * result.y.values)[solved]
        computed = (result.base_u.values + 1j * result.base_v.values)[solved]
        exact = flow_by_images(z)
        assert relative(computed, exact) < 5e-6
        # The solver's first rows off a wall are moved, so those of the result are interpolated.
        row = np.nonzero(solved)[0]
        unmoved = (row == 0) | (row > MOVED_ROWS) | (group is None)
        assert relative(computed[unmoved], exact[unmoved]) < 1e-8


@pytest.mark.validation
@pytest.mark.parametrize(("kind", "spacing"), [("pulse", 0.5), ("vortex", 1)])
def test_a_disturbance_passes_a_cylinder_as_on_a_polar_grid(leeward, kind, spacing):
    """It starts on the box, crosses into the ring, and is met there by the probes."""
    ring = {"center": [0, 0], "radius": 24, "count": 36}
    case = {
        "flow": FLOW,
        "initial": [{"type": kind, "center": [-36, 12], "half_width": 4}],
        "time": {"end": 70 if kind == "pulse" else 220},
        "output": {"probes": {"every": 2, "fields": ["p", "u", "v"], "rings": [ring]}},
    }
    polar = {"type": "cylinder", "radius": 8, "outer_radius": 64}
    wanted, result = (
        leeward.run(case | {"grid": grid | {"spacing": spacing}})
        for grid in (polar, overset([(0j, 8)], [-60, 50], [-50, 50]))
    )
    assert result.equations == wanted.equations == ("ape" if kind == "pulse" else "lee")
    fields = [np.array([r.probe_p, r.probe_u, r.probe_v]) for r in (result, wanted)]
    print("difference:", relative(*fields))
    assert relative(*fields) < 2e-3


@pytest.mark.validation
def test_a_vortex_leaves_through_the_layer_behind_two_cylinders(leeward):
    """Against a box so long that the vortex stays inside it."""
    line = {"from": [66, -20], "to": [66, 40], "count": 31}
    case = {
        "flow": FLOW,
        "initial": [{"type": "vortex", "center": [46, 10], "half_width": 4}],
        "time": {"end": 240},
        "output": {"probes": {"every": 4, "fields": ["p", "u", "v"], "lines": [line]}},
    }
    runs = [
        leeward.run(case | {"grid": overset(CYLINDERS, [-42, x], [-32, 55])}) for x in (70, 130)
    ]
    assert runs[0].equations == "lee"
    fields = [np.array([r.probe_p, r.probe_u, r.probe_v]) for r in runs]
    left = np.hypot(runs[0].u[-1], runs[0].v[-1]).max() / abs(fields[1]).max()
    print("reflected:", relative(*fields), "left behind:", float(left))
    assert relative(*fields) < 2e-4
    assert left < 1e-2


@pytest.mark.validation
@pytest.mark.parametrize("equations", ["ape", "lee"])
def test_random_data_do_not_grow_in_the_flow(leeward, equations):
    """What stays is the pressure, -ρ U·u, of steady flows: the circulation that the noise has round
    each body, and with `ape`, which carries nothing away, its largest eddies."""
    case = {"grid": overset(CYLINDERS, [-42, 44], [-32, 35]), "flow": FLOW, "equations": equations}
    assert_noise_does_not_grow(leeward, case, {"output.surface": False}, 2000)
    last = leeward.result().isel(time=-1)
    steady = -last.base_rho * (last.base_u * last.u + last.base_v * last.v)
    left, unexplained = (
        float(abs(p).max()) / NOISE["amplitude"] for p in (last.p, last.p - steady)
    )
    print("pressure left:", left, "of which not that of a steady flow:", unexplained)
    assert left < {"ape": 0.07, "lee": 0.02}[equations]
    assert unexplained < 3e-3


@pytest.mark.parametrize(
    ("compressible", "tolerance"),
    [(False, 1e-10), pytest.param(True, 3e-6, marks=pytest.mark.validation)],
)
def test_the_flow_over_a_ground_is_half_of_that_round_the_body_and_its_image(
    leeward, compressible, tolerance
):
    def base_flow(y, heights, **more):
        bodies = [{"center": [0, height], "radius": 8} for height in heights]
        grid = {"type": "overset", "x": [-32, 32], "y": y, "spacing": 1, "bodies": bodies}
        case = {
            "grid": grid,
            "flow": {"mach": 0.25, "compressible": compressible},
            "incident": {"omega": 0.3},
            **more,
        }
        result = leeward.run(case, {"time.end": 0.1})
        solved = np.isfinite(result.p[-1].values)
        return np.where(solved, result.base_u + 1j * result.base_v, 0)[-63:]

    over_ground = base_flow([0, 62], [29], boundaries={"bottom": "symmetry"})
    assert abs(over_ground[0]).max() > 0.28
    assert relative(over_ground, base_flow([-62, 62], [29, -29])) < tolerance
