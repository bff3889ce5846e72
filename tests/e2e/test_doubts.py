"""Where a result cannot be trusted to a thousandth, the run says so."""

import pytest

from accuracy import errors, relative

BOX = {"x": [-30, 30], "y": [-24, 24], "spacing": 1}
VORTEX = {"type": "vortex", "half_width": 4}


def warnings(leeward, case):
    return leeward("check", leeward.case_file({"time": {"end": 1}} | case)).stderr


def test_unmatched_corners(leeward):
    case = {"grid": BOX, "initial": [VORTEX], "flow": {"mach": [0.2, 0.1]}}
    assert "not matched in its corners" in warnings(leeward, case)
    assert "warning" not in warnings(leeward, case | {"flow": {"mach": 0.2}})
    assert "warning" not in warnings(leeward, case | {"initial": [{"half_width": 4}]})


def test_vorticity_that_meets_a_curved_layer(leeward):
    case = {"grid": {"type": "cylinder", "radius": 10}, "flow": {"mach": 0.1}}
    case["initial"] = [VORTEX | {"center": [30, 0]}]
    stated = case | {"absorber": {"cells": 20}}
    assert "vorticity that the flow carries" in warnings(leeward, stated)
    assert "a supergrid layer" in warnings(leeward, case)
    assert "vorticity that" not in leeward.last.stderr
    assert "vorticity that" not in warnings(leeward, case | {"flow": {"mach": 0}})


def test_an_incompressible_flow_between_two_walls(leeward):
    grid = {"type": "overset", "x": [-40, 40], "y": [-40, 40], "spacing": 1}
    case = {"grid": grid | {"bodies": [{"radius": 8}]}}
    case["flow"] = {"mach": 0.2, "compressible": False}
    case |= {"initial": [{"center": [-25, 0], "half_width": 4}]}
    one, two = {"bottom": "wall"}, {"bottom": "wall", "top": "wall"}
    assert "would cross another wall" in warnings(leeward, case | {"boundaries": two})
    assert "would cross" not in warnings(leeward, case | {"boundaries": one})


@pytest.mark.parametrize("kind", ["monopole", "dipole", "quadrupole"])
def test_a_source_is_within_a_thousandth_at_the_narrowest_that_draws_no_warning(leeward, kind):
    source = {"type": kind, "center": [0.3, 0.4], "omega": 0.2, "half_width": 1}
    case = {"grid": BOX, "sources": [source], "output": {"far_field": True}}
    needed = float(warnings(leeward, case).split("central10 needs ")[1].split(";")[0])
    leeward.run(case, {"sources.0.half_width": needed + 0.05})
    assert "warning" not in leeward.last.stderr
    assert max(errors(leeward)[name] for name in ("p_hat", "far_field")) < 1e-3


@pytest.mark.parametrize("entropy", [[], [{"type": "entropy", "half_width": 4}]], ids=len)
def test_the_oblique_layer_is_the_same_on_a_stretched_box(leeward, entropy):
    """Its fields are differenced by another kernel there."""
    case = {"grid": BOX, "flow": {"mach": [0.2, 0.1]}, "equations": "lee", "time": {"end": 50}}
    case |= {"initial": [{"half_width": 4}, *entropy], "absorber": {"cells": 10}}
    even = leeward.run(case).p[-1].values
    stretched = leeward.run(case, {"grid": {**BOX, "spacing": 1.0001, "stretch": [1.000001, 1]}})
    assert relative(stretched.p[-1].values, even) < 1e-2
