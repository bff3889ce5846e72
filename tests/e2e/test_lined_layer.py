"""A lined wall that runs into the layer. The layer is judged against a much longer duct, which
shares the wall's own error."""

import numpy as np
import pytest

LINERS = {
    "resistive": {"resistance": 1, "stiffness": 1.54},
    "spring": {"stiffness": 3},  # carries a surface wave
    "mass": {"resistance": 0.1, "mass": 0.1},
    "resonator": {"mass": 0.2, "stiffness": 8},
    "stiff": {"stiffness": 300},
}
# An entropy spot, however faint, makes `lee` use Cartesian components and Hu's layer.
SPOT = {"type": "entropy", "center": [0.3, 0.3], "half_width": 0.2, "amplitude": 1e-9}
LAYERS = {
    "fluxes": {},
    "hu": {"initial": [SPOT]},
    "hagstrom": {"absorber": {"type": "hagstrom"}},
}


def lined_duct(liner, length, upright):
    def turned(along, across):
        return [across, along] if upright else [along, across]

    x, y = turned([-0.6, length], [0, 0.9])
    rigid, lined = ("right", "left") if upright else ("bottom", "top")
    source = {"center": turned(0, 0.45), "half_width": 0.1, "omega": 2.2}
    return {
        "grid": {"type": "box", "x": x, "y": y, "spacing": 0.05},
        "boundaries": {rigid: "wall", lined: {"type": "impedance", **LINERS[liner]}},
        "sources": [source],
        "time": {"end": 8},
        "output": {"probes": {"every": 0.1, "points": [turned(2.9, s) for s in (0, 0.45, 0.9)]}},
    }


@pytest.mark.parametrize(
    ("liner", "layer", "upright"),
    [
        ("resistive", "fluxes", False),
        ("spring", "fluxes", True),
        ("resistive", "hu", True),
        ("spring", "hu", False),
        ("resistive", "hagstrom", False),
    ],
)
def test_layer_stays_matched_along_a_liner(leeward, liner, layer, upright):
    short, long = (
        leeward.run({**lined_duct(liner, length, upright), **LAYERS[layer]}).probe_p
        for length in (3, 6)
    )
    assert abs(short - long).max() < 1e-4 * abs(long).max()


@pytest.mark.validation
@pytest.mark.parametrize(
    ("liner", "layer"), [*((liner, "fluxes") for liner in LINERS), ("spring", "hu"), ("mass", "hu")]
)
def test_noise_dies_away_along_a_liner(leeward, liner, layer):
    case = {**lined_duct(liner, 3, upright=layer == "hu"), **LAYERS[layer], "time": {"end": 200}}
    case["sources"][0]["amplitude"] = 1e-12
    case["initial"] = [*case.get("initial", []), {"type": "random"}]
    p = abs(leeward.run(case).probe_p.values)
    # Reactive liners trap waves, which beat, so the peak is no bound and the mean square is.
    assert (p[1000:] ** 2).mean() < (p[100:1000] ** 2).mean()


@pytest.mark.validation
def test_a_lined_duct_carries_one_wave_from_a_coarse_source(leeward):
    liner = {"type": "impedance", "resistance": 3, "stiffness": 1.54}
    result = leeward.run(
        {
            "grid": {"x": [-1, 9], "y": [0, 0.9], "spacing": 0.05},
            "boundaries": {"bottom": "wall", "top": liner},
            "sources": [{"center": [0, 0.45], "half_width": 0.08, "omega": 2.2}],
            "time": {"end": 60},
            "output": {"probes": {"lines": [{"from": [3, 0], "to": [8.75, 0], "count": 24}]}},
        }
    )
    found = (result.probe_p_hat_re + 1j * result.probe_p_hat_im).values[0]
    ratio = found / np.exp(1j * (2.21050 + 0.18608j) * result.probe_x.values)
    assert abs(ratio / ratio.mean() - 1).max() < 1e-4
