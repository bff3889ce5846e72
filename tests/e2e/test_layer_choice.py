"""The default layer, `absorber.reflection`, and the warnings of a poor layer.

Reflection is the largest difference from a larger domain with a far better layer, on a ring just
inside the layer, over the peak there. `pytest -s` prints it.
"""

import re

import numpy as np
import pytest
import yaml

from driver import CASES

SILENT = {"cells": 48, "power": 5, "sigma": 2}


def probed(case, points, end):
    """With one step and time scheme for all layers, so that their errors cancel."""
    return {
        **case,
        "scheme": {"time": "rk4"},
        "time": {"step": 0.25, "end": end},
        "output": {"probes": {"every": 0.5, "points": points}},
    }


def box(**sound):
    edge = [(side, along) for side in (-49, 49) for along in range(-49, 50, 7)]
    grid = {"type": "box", "x": [-50, 50], "y": [-50, 50], "spacing": 1}
    case = probed({"grid": grid, **sound}, edge + [point[::-1] for point in edge], 200)
    return case, {"grid.x": [-60, 60], "grid.y": [-60, 60]}


def polar(**sound):
    ring = 79 * np.exp(2j * np.pi * np.arange(48) / 48)
    grid = {"type": "cylinder", "radius": 20, "outer_radius": 80, "points": [61, 240]}
    case = probed({"grid": grid, **sound}, np.c_[ring.real, ring.imag], 150)
    return case, {"grid.outer_radius": 90, "grid.points": [71, 240]}


def pulse(center, half_width):
    return [{"type": "pulse", "center": center, "half_width": half_width}]


def tone(center, wavelength):
    omega = 2 * np.pi / wavelength
    return [{"type": "monopole", "center": center, "half_width": 3, "omega": omega, "ramp": 4}]


PROBLEMS = {
    "box": box(initial=pulse([0, 0], 3), flow={"mach": [0.5, 0]}),
    "polar": polar(initial=pulse([45, 0], 4)),
    "box, off centre": box(initial=pulse([25, 10], 3)),
    "box, tone": box(sources=tone([0, 0], 12)),
    "polar, tone": polar(sources=tone([45, 0], 16)),
}


@pytest.fixture(scope="module")
def reflection(module_leeward):
    references = {}

    def measure(name, absorber):
        case, larger = PROBLEMS[name]
        if name not in references:
            references[name] = module_leeward.run(case, {**larger, "absorber": SILENT}).probe_p
        result = module_leeward.run(case, {"absorber": absorber})
        assert "the layer is" not in module_leeward.last.stderr
        value = float(abs(result.probe_p - references[name]).max() / abs(references[name]).max())
        layer = re.search(r"the layer has (.*)", module_leeward.last.stderr)
        print(f"\n{name}, {absorber}: {value:.1e}", layer[1] if layer else "")
        return value

    return measure


@pytest.mark.parametrize("name", ["box", "polar"])
def test_default_layer_is_quiet(reflection, name):
    assert reflection(name, {}) <= 2e-5


def targets():
    for name in PROBLEMS:
        for target in (1e-3, 1e-4, 1e-5, 1e-6):
            quick = (name, target) in {("box", 1e-3), ("polar", 1e-6)}
            yield pytest.param(name, target, marks=[] if quick else pytest.mark.validation)


@pytest.mark.parametrize(("name", "target"), list(targets()))
def test_reflection_is_met_without_waste(reflection, name, target):
    assert target / 20 <= reflection(name, {"reflection": target}) <= target


def layer_warnings(leeward, overrides):
    warnings = leeward.check(CASES / "thesis" / "box-layers.yaml", overrides)["warnings"]
    return [warning for warning in warnings if "the layer is" in warning]


@pytest.mark.parametrize(
    ("overrides", "fault"),
    [
        ({"absorber.sigma": 1.6}, "over-damped"),
        ({"absorber.sigma": 1.0}, "under-damped"),
        ({"absorber.sigma": 0, "absorber.cells": 40}, "under-damped"),
        ({"absorber.cells": 10}, "too thin"),
        ({"absorber": {"cells": 4}, "scheme.stencil": "central10"}, "too thin"),
        ({"absorber": {"thickness": 5, "power": 0}, "scheme.stencil": "central2"}, "too thin"),
        ({"absorber": {"cells": 16, "rate": 0.2, "power": 2, "profile": "sine"}}, "under-damped"),
    ],
)
def test_poor_layer_draws_a_warning_whose_advice_works(leeward, overrides, fault):
    (warning,) = layer_warnings(leeward, overrides)
    assert fault in warning
    advice = yaml.safe_load(re.search(r"use '(.*?)'", warning)[1])
    if "rate" in overrides.get("absorber", {}):
        overrides = {"absorber": {k: v for k, v in overrides["absorber"].items() if k != "rate"}}
    assert layer_warnings(leeward, {**overrides, **advice}) == []


@pytest.mark.parametrize(
    "overrides",
    [{}, {"absorber": {}}, {"absorber": {"cells": 30}}, {"absorber": {"cells": 14, "power": 2}}],
)
def test_sound_layer_draws_no_warning(leeward, overrides):
    assert layer_warnings(leeward, overrides) == []


def test_shorter_waves_need_a_thicker_layer(leeward):
    def points(wavelengths):
        absorber = {"reflection": 1e-5, "wavelengths": wavelengths}
        return leeward.check(PROBLEMS["polar"][0], {"absorber": absorber})["total_points"]

    assert points([5, 40]) > points([20, 40])


@pytest.mark.parametrize(
    ("absorber", "message"),
    [
        ({"reflection": 1e-4, "type": "sponge"}, "cannot be predicted"),
        ({"reflection": 1e-4, "profile": "rational"}, "rational profile"),
        ({"reflection": 1e-30}, "no layer of up to"),
    ],
)
def test_unreachable_reflection_is_refused(leeward, absorber, message):
    assert message in leeward.refusal(PROBLEMS["box"][0], {"absorber": absorber})
