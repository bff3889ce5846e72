"""The other layers, their outer closures, radiation and outflow, and what cannot go together."""

import pytest

import goodrich
from accuracy import errors
from driver import CASES, ROOT
from noise import assert_noise_does_not_grow
from open_domains import (
    ALONG,
    AT_REST,
    OBLIQUE,
    PULSE,
    assert_repeatable,
    box,
    cylinder,
    difference,
    every_side,
    long,
)

FLOWS = pytest.mark.parametrize("mach", [AT_REST, ALONG, OBLIQUE], ids=str)
MANUAL = ROOT / "docs" / "boundaries.md"
OUTERS = ("zero", "extrapolate", "characteristic")
THIN = {"absorber.cells": 8}
LAYERS = [
    {"absorber.type": layer, "absorber.outer": outer, **THIN}
    for layer in ("pml", "hagstrom", "directional", "sponge")
    for outer in OUTERS
]
UNSTABLE = {"absorber.type": "directional", "absorber.outer": "extrapolate", **THIN}
EDGES = [
    every_side("outflow"),
    every_side("radiation", right="outflow", top="outflow"),
    {**every_side("absorbing", left="radiation", right="outflow"), **THIN},
    {**every_side("absorbing", bottom="radiation", top="outflow"), **THIN},
]


@pytest.mark.parametrize("mach", [ALONG, *long(AT_REST, OBLIQUE)], ids=str)
def test_each_boundary_against_a_larger_domain(leeward, mach):
    flow = {"flow.mach": mach, "equations": "lee"}
    reference = leeward.run(box(45), flow)
    for overrides, bound in [
        ({"absorber.type": "hagstrom"}, 1e-4),
        ({"absorber.outer": "extrapolate"}, 3e-3),
        ({"absorber.outer": "characteristic"}, 3e-3),
        ({"absorber.type": "directional", "absorber.outer": "characteristic"}, 5e-2),
        (every_side("radiation"), 3e-2),
        (every_side("outflow"), 2e-2),
    ]:
        assert difference(leeward.run(box(), {**flow, **overrides}), reference) < bound, overrides


@pytest.mark.sanitize
@pytest.mark.parametrize("outer", OUTERS[1:])
@pytest.mark.parametrize("mach", [0, 0.5])
def test_an_outer_closure_alone_lets_a_plane_wave_out(leeward, outer, mach):
    packet = {"type": "wave_packet", "half_width": 6, "wavenumber": 0}
    case = {
        "grid": {"type": "box", "x": [-30, 30], "y": [0, 4], "spacing": 1},
        "flow": {"mach": mach},
        "boundaries": {"bottom": "periodic", "top": "periodic"},
        "absorber": {"cells": 4, "sigma": 0, "outer": outer},
        "initial": [packet],
        "time": {"end": 60 / (1 - mach)},
    }
    assert abs(leeward.run(case).p[-1]).max() < 1e-3
    assert abs(leeward.run(case, {"absorber.outer": "zero"}).p[-1]).max() > 2e-3


@pytest.mark.parametrize("condition", ["outflow", *long("radiation")])
@pytest.mark.parametrize("mach", [0, 0.2])
def test_a_round_edge_radiates(leeward, condition, mach):
    flow = {"flow.mach": mach}
    reference = leeward.run(cylinder(), flow)
    assert (
        difference(leeward.run(cylinder(), {**flow, "boundaries.outer": condition}), reference)
        < 3e-2
    )


@pytest.mark.validation
def test_radiation_improves_as_the_edge_recedes(leeward):
    """The first term left out falls as r^(-5/2), against r^(-1/2) for the sound."""
    near, far = (
        difference(
            leeward.run(box(size, 2 * size + 10), every_side("radiation")),
            leeward.run(box(size, 2 * size + 10)),
        )
        for size in (20, 40)
    )
    assert far < near / 2


def test_radiation_above_a_wall(leeward):
    case = box(**every_side("radiation", bottom="wall"), initial=[{**PULSE, "center": [0, -16]}])
    absorbed = leeward.run(case, every_side("absorbing", bottom="wall"))
    assert difference(leeward.run(case), absorbed) < 5e-2


def test_a_centre_outside_the_domain_is_refused(leeward):
    message = leeward.refusal(box(), {"boundaries.left": {"type": "radiation", "center": [-30, 0]}})
    assert "does not leave through" in message


@pytest.mark.validation
def test_three_pulses_leave_through_an_outflow_side(leeward):
    """Tam's section 6.4, against its exact solution."""
    leeward.run(CASES / "boundaries" / "three-pulses.yaml")
    found = errors(leeward)
    print(found)
    assert max(found.values()) < 1e-2


@pytest.mark.parametrize(
    "overrides",
    [
        {"absorber.type": "hagstrom", "absorber.outer": "extrapolate", "flow.mach": ALONG},
        {"absorber.type": "directional", "absorber.outer": "characteristic"},
        {**every_side("outflow"), "flow.mach": OBLIQUE},
    ],
    ids=["hagstrom", "directional", "outflow"],
)
def test_threads_and_checkpoints_change_nothing(leeward, overrides):
    assert_repeatable(leeward, box(36, 10, initial=[{**PULSE, "center": [30, 30]}]), overrides)


@pytest.mark.parametrize("overrides", [LAYERS[5], EDGES[0]], ids=str)
def test_noise_dies_away(leeward, overrides):
    settings = {"flow.mach": OBLIQUE, **overrides}
    assert assert_noise_does_not_grow(leeward, box(12), settings, 400) < 0.3


@pytest.mark.parametrize("outer", OUTERS[1:])
def test_far_edges_are_stable_in_flux_variables(leeward, outer):
    """In `ape` the steady vortices of the noise keep their own pressure."""
    settings = {"flow.mach": OBLIQUE, "equations": "ape", "absorber.outer": outer, **THIN}
    settings["scheme.stencil"] = "drp7"
    assert assert_noise_does_not_grow(leeward, box(12), settings, 300) < 0.5


@pytest.mark.validation
@FLOWS
@pytest.mark.parametrize("stencil", ["drp7", "central10"])
@pytest.mark.parametrize("overrides", LAYERS + EDGES, ids=str)
def test_long_runs_stay_bounded(leeward, overrides, stencil, mach):
    settings = {"flow.mach": mach, "equations": "lee", "scheme.stencil": stencil, **overrides}
    if overrides == UNSTABLE:
        leeward.run(box(12, 1, output={}), settings)
        assert "the directional layer amplifies what its far edge sends back" in leeward.last.stderr
        return
    assert assert_noise_does_not_grow(leeward, box(12), settings, 3000) < 0.5


@pytest.mark.validation
@pytest.mark.parametrize("mach", [0, 0.3])
@pytest.mark.parametrize("shape", ["cylinder", "ellipse"])
@pytest.mark.parametrize(
    "overrides",
    [{"boundaries.outer": "radiation"}, {"boundaries.outer": "outflow"}, *LAYERS[1:3]],
    ids=str,
)
def test_long_runs_round_a_body_stay_bounded(leeward, overrides, shape, mach):
    grid = {"type": shape, "outer_radius": 25, "points": [24, 72]}
    grid.update({"radius": 5} if shape == "cylinder" else {"semi_axes": [7, 4]})
    settings = {"flow.mach": mach, **overrides}
    assert assert_noise_does_not_grow(leeward, box(grid=grid), settings, 2000) < 1


def test_the_disturbance_is_linear_and_least_for_the_matched_layers(leeward):
    """Goodrich's first table, on a coarser grid and for a shorter time."""
    case = goodrich.case([-1.5, 2], [0, 2], 3.5, thickness=2.5)
    found = {
        layer: goodrich.Column("", case, layer, (0.01, 0.1), ()).measure(leeward) for layer in "ABC"
    }
    for weak, strong in found.values():
        assert strong / weak == pytest.approx(10, rel=0.05)
    assert max(found["A"][1], found["B"][1]) < found["C"][1] / 100


def goodrich_table(leeward, number, strengths):
    return {column.name: column.measure(leeward, strengths) for column in goodrich.TABLES[number]}


@pytest.mark.validation
def test_goodrich_one_layer_and_corner(leeward):
    one, corner = (goodrich_table(leeward, number, (0.01, 1)) for number in (1, 2))
    for name, (weak, strong) in (one | corner).items():
        # A is exactly matched, so its disturbance is the scheme's error. In a flow the term σβAW
        # makes that linear in c; at rest the term is absent, and the part in c² shows.
        assert 70 < strong / weak < (250 if name == "A, M = 0" else 200)
    for mach in goodrich.INTERFACE:
        assert max(one[f"{k}, M = {mach}"][1] for k in "AB") < one[f"C, M = {mach}"][1] / 100
    assert max(found[1] for found in corner.values()) < one["C, M = 0"][1] / 30


@pytest.mark.validation
def test_goodrich_outer_edge(leeward):
    unreflected = goodrich.Column("", goodrich.outer_edge(10, 5), "B", (1,), ()).measure(leeward)
    for weak, strong in goodrich_table(leeward, 3, (0.1, 1)).values():
        assert strong > 30 * unreflected[0]
        assert strong == pytest.approx(weak, rel=0.3)


@pytest.mark.validation
def test_goodrich_four_sides(leeward):
    found = goodrich_table(leeward, 4, (0.01,))
    assert min(found["t = 25"], found["t = 50"]) > 100 * found["t = 10"]


@pytest.mark.validation
def test_goodrich_jet(leeward):
    for weak, strong in goodrich_table(leeward, 5, (0.001, 0.1)).values():
        assert strong / weak == pytest.approx(100, rel=0.05)


def rows_of(text):
    lines = [line for line in text.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


CYLINDER = {"type": "cylinder", "radius": 1, "outer_radius": 20, "points": [40, 60]}
TRAITS = {
    "'equations: ape'": {"equations": "ape"},
    "'equations: euler'": {"equations": "euler"},
    "'stencil: staggered'": {"scheme.stencil": "staggered"},
    "'time: leapfrog'": {"scheme.time": "leapfrog"},
    "a 'scheme.time' other than 'leapfrog'": {"scheme.time": "rk4"},
    "'time: rk64' or 'rk86'": {"scheme.time": "rk86"},
    "a 'hagstrom' or 'directional' layer": {"absorber.type": "hagstrom"},
    "the 'directional' layer": {"absorber.type": "directional"},
    "the 'hagstrom' layer": {"absorber.type": "hagstrom"},
    "a 'radiation' or 'outflow' side in a flow": {"boundaries.left": "outflow", "flow.mach": 0.3},
    "a 'radiation' or 'outflow' side in an oblique flow": {
        "boundaries.left": "outflow",
        "flow.mach": OBLIQUE,
    },
    "the 'split' layer": {"absorber.type": "split"},
    "'outer: extrapolate' or 'characteristic'": {"absorber.outer": "extrapolate"},
    "a 'radiation' or 'outflow' side": {"boundaries.left": "outflow"},
    "a 'central' or 'drp' stencil": {"scheme.stencil": "drp7"},
    "a grid other than 'box'": {"grid": CYLINDER},
    "'grid.stretch'": {"grid.stretch": 2},
    "a 'jet', 'potential' or 'file' flow": {"flow": {"type": "jet", "mach": 0.3, "half_width": 4}},
    "'periodic' sides of a box": {"boundaries.top": "periodic", "boundaries.bottom": "periodic"},
    "a wall that is not rigid": {"boundaries.top": {"type": "impedance", "resistance": 1}},
    "an 'incident' wave": {"incident": {"type": "plane_wave", "omega": 0.3}},
    "a vortex, an entropy spot, a gust or an entropy wave": {"initial.0.type": "vortex"},
    "a body of another fluid": {
        "grid.bodies": [{"boundary": {"type": "fluid", "sound_speed": 2, "density": 2}}]
    },
    "an 'entropy' spot": {"initial.0.type": "entropy"},
    "a vortex, a dipole, a quadrupole or an initial 'file' in a flow": {
        "initial.0.type": "vortex",
        "flow.mach": 0.3,
    },
}


def test_every_conflict_is_refused_as_the_manual_says(leeward):
    table = leeward("reference", "--conflicts").stdout
    assert f"<!-- conflicts -->\n{table}\n" in MANUAL.read_text(), (
        "put the output of `leeward reference --conflicts` under its marker in docs/boundaries.md"
    )
    for first, second, reason in rows_of(table)[2:]:
        message = leeward.refusal(box(), {**TRAITS[first], **TRAITS[second]})
        assert f"{first} cannot go with {second}: {reason}" in message


@pytest.mark.sanitize
def test_a_generated_grid_in_a_flow_may_end_in_an_outflow_side(leeward):
    grid = {"type": "ellipse", "semi_axes": [7, 4], "outer_radius": 25, "points": [24, 72]}
    case = box(grid=grid, flow={"mach": 0.3}, boundaries={"outer": "outflow"})
    assert assert_noise_does_not_grow(leeward, case, {}, 200) < 1
