"""Radiation and outflow sides next to layers and walls, and round a body, do not grow."""

import pytest

from amplification import Step
from noise import assert_noise_does_not_grow
from open_domains import SIDES, box, long

KINDS = {"a": "absorbing", "r": "radiation", "o": "outflow", "w": "wall"}
NEUTRAL = 1e-6  # steady vortices have a repeated eigenvalue, which rounding splits by less


def mix(sides, mach=0, layer="pml"):
    """`sides` has a letter of KINDS for each of left, right, bottom and top."""
    size, cells = (6, 8) if "w" in sides else (4, 4)
    return {
        "grid": {"type": "box", "x": [-size, size], "y": [-size, size], "spacing": 1},
        "boundaries": {side: KINDS[k] for side, k in zip(SIDES, sides, strict=True)},
        "flow": {"mach": mach},
        "absorber": {"type": layer, "cells": cells},
        "scheme": {"stencil": "drp7"},
    }


@pytest.mark.parametrize(
    ("sides", "mach", "layer"),
    [
        ("arar", 0, "pml"),
        pytest.param("aaar", 0, "sponge", marks=pytest.mark.validation),
        pytest.param("raaa", 0.2, "sponge", marks=pytest.mark.validation),
        ("oaww", 0.2, "sponge"),
        pytest.param("aoor", 0.1, "pml", marks=pytest.mark.validation),
        pytest.param("rrrr", 0, "pml", marks=pytest.mark.validation),
    ],
)
def test_no_mode_grows(sides, mach, layer):
    assert Step(mix(sides, mach, layer)).growth() < NEUTRAL


def test_a_layer_ends_on_a_radiation_side(leeward):
    """With every default. The filter once fed on the end of the layer's fields, in the corner."""
    case = {
        "grid": {"type": "box", "x": [-1.25, 1.25], "y": [-1.25, 1.25], "spacing": 0.125},
        "boundaries": {"right": "radiation"},
    }
    assert assert_noise_does_not_grow(leeward, case, {}, 300) < 0.05


@pytest.mark.parametrize("equations", ["lee", pytest.param("euler", marks=pytest.mark.validation)])
def test_the_circulation_round_a_cylinder_is_kept(equations):
    """By Kelvin's theorem it neither grows nor decays. All else leaves, so it is the leading mode,
    and what drift it has is the filter's error on so coarse a grid."""
    case = {
        "grid": {"type": "cylinder", "radius": 6, "outer_radius": 18, "points": [15, 56]},
        "flow": {"mach": 0.3},
        "equations": equations,
        "boundaries": {"outer": "outflow"},
    }
    rate, _ = Step(case).leading_mode(time=30, basis=20)
    assert abs(rate) < 5e-6


@pytest.mark.parametrize("marching", ["rk4", *long("rk64", "rk86", "ab4")])
def test_a_centre_near_its_side_leaves_the_step_stable(leeward, marching):
    case = box(10, flow={"mach": 0.3}, scheme={"time": marching})
    sides = dict.fromkeys(SIDES, "outflow") | {"left": {"type": "radiation", "center": [-9.5, 0]}}
    assert_noise_does_not_grow(leeward, case | {"boundaries": sides}, {}, 400)
