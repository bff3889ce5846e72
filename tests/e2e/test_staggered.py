"""The staggered scheme and its split layer."""

import numpy as np
import pytest

from accuracy import errors, relative
from noise import assert_noise_does_not_grow
from open_domains import (
    ALONG,
    AT_REST,
    OBLIQUE,
    PULSE,
    assert_repeatable,
    box,
    difference,
    every_side,
)

STAGGERED = {"scheme": {"stencil": "staggered"}}
FLOWS = pytest.mark.parametrize("mach", [AT_REST, ALONG, OBLIQUE], ids=str)
WALLS = {"left": "wall", "right": "wall", "bottom": "symmetry", "top": "wall"}
SOURCE = {"center": [1, 0], "half_width": 3, "omega": 0.4, "ramp": 0}
SETTINGS = {
    "at-rest": {},
    "along": {"flow": {"mach": ALONG}},
    "oblique": {"flow": {"mach": [-0.3, 0.4]}},
    "walls": {"boundaries": WALLS, "initial": [{**PULSE, "center": [-1, 1], "half_width": 2.5}]},
    "duct": {
        "boundaries": {**WALLS, "left": "periodic", "right": "periodic"},
        "flow": {"mach": 0.3},
    },
    "vortex": {"initial": [{**PULSE, "type": "vortex"}, PULSE]},
    "monopole": {"initial": [], "sources": [SOURCE], "flow": {"mach": 0.3}},
    "forces": {"initial": [], "sources": [SOURCE, {**SOURCE, "type": "dipole", "angle": 30}]},
}


@pytest.mark.parametrize("setting", SETTINGS.values(), ids=SETTINGS)
def test_all_outputs_converge_at_second_order(leeward, setting):
    """Against the tenth-order scheme, at times between steps and at probes between points."""
    fields = ["p", "u", "v"]
    probes = {"every": 0.7, "points": [[3.3, -2.1], [11.9, 12], [-12, -11.7]], "fields": fields}
    output = {"snapshots": {"every": 15.03, "fields": fields}, "probes": probes, "harmonic": False}
    case = {**box(12, 15.03, output=output), **setting}

    def run(spacing, **scheme):
        overrides = {"grid.spacing": spacing, "time.step": 0.3 * spacing, "absorber.thickness": 6}
        result = leeward.run({**case, **scheme}, overrides)
        every = round(0.5 / spacing)
        return [
            *(result[name].values[-1, ::every, ::every] for name in fields),
            *(result[f"probe_{name}"].values for name in fields),
        ]

    reference, coarse, fine = run(0.5), run(0.5, **STAGGERED), run(0.25, **STAGGERED)
    for exact, a, b in zip(reference, coarse, fine, strict=True):
        assert relative(a, exact) / relative(b, exact) > 3.5


def test_a_pulse_against_the_exact_solution(leeward):
    result = leeward.run(box(end=25, **STAGGERED), {"grid.spacing": 0.25, "time": {"end": 25}})
    assert (result.marching, result.absorber) == ("leapfrog", "split")
    assert max(errors(leeward).values()) < 1e-2


def test_at_rest_it_is_the_classical_leapfrog(leeward):
    case = box(8, 10, **STAGGERED, **every_side("periodic"), output={"snapshots": {"every": 10}})
    result = leeward.run(case, {"time.step": 0.5})

    def laplacian(p):
        return sum(np.roll(p, shift, axis) for shift in (-1, 1) for axis in (0, 1)) - 4 * p

    before = result.p.values[0]
    now = before + 0.5**2 / 2 * laplacian(before)
    for _ in range(19):
        before, now = now, 2 * now - before + 0.5**2 * laplacian(now)
    assert relative(result.p.values[-1], now) < 1e-12


@FLOWS
def test_the_split_layer_gains_a_hundredfold_from_4_to_20_cells(leeward, mach):
    settings = {"flow.mach": mach, "scheme.stencil": "staggered", "absorber.power": 4}
    reference = leeward.run(box(60, 60), settings)
    found = [
        difference(leeward.run(box(20, 60), {**settings, "absorber.cells": cells}), reference)
        for cells in (4, 10, 20)
    ]
    print(mach, [f"{error:.1e}" for error in found])
    assert found[0] > found[1] > found[2]
    assert found[2] < min(found[0] / 100, 1e-4)


def test_the_sponge_absorbs(leeward):
    absorbed = leeward.run(box(**STAGGERED), {"absorber.type": "sponge"})
    assert 1e-4 < difference(absorbed, leeward.run(box(**STAGGERED))) < 3e-2


@pytest.mark.sanitize
@FLOWS
def test_threads_and_checkpoints_change_nothing(leeward, mach):
    case = box(36, 10, **STAGGERED, initial=[{**PULSE, "center": [30, 30]}], flow={"mach": mach})
    assert_repeatable(leeward, case)


@pytest.mark.parametrize(
    ("mach", "end"),
    [
        (AT_REST, 2000),
        (OBLIQUE, 1000),
        *(
            pytest.param(mach, 10000, marks=pytest.mark.validation)
            for mach in (AT_REST, [0.8, 0], [0.6, 0.6], [-0.2, 0.7])
        ),
    ],
)
def test_noise_stays_bounded(leeward, mach, end):
    """In a flow the noise's vorticity stands still, and some pressure with it."""
    settings = {"flow.mach": mach, "absorber.cells": 8}
    assert assert_noise_does_not_grow(leeward, box(12, **STAGGERED), settings, end) < 3
