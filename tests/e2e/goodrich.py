"""The experiments of Goodrich, "A Comparison of Three PML Treatments for CAA (and CFD)", with
figures from his Tables 1 to 5. Mirrors and nearer edges stand in for most of his very large
domains; each is too far away to send sound to the layer in time."""

import math
import shutil
from dataclasses import dataclass, field

import numpy as np

WIDE, NARROW = (0.01, 1, 10), (0.1, 1, 10)  # strengths, his c
LAYERS = {"A": "hagstrom", "B": "directional", "C": "sponge"}
HALF_WIDTH = math.sqrt(math.log(2) / 36)  # of exp(-36 r²), the source and the jet
INTERFACE = {0: 2, 0.4: 3, 0.8: 4}  # by Mach number


def case(x, y, end, *, mach=(0, 0), spacing=1 / 16, thickness=5, layers=("right",), **more):
    """Sides without a layer are mirrors, or radiate where the flow enters."""
    sides = {
        "left": "radiation" if mach[0] else "symmetry",
        "bottom": "radiation" if mach[1] else "symmetry",
        "top": "symmetry",
    }
    source = {"half_width": HALF_WIDTH, "amplitude": 0.01, "frequency": 1, "ramp": 0}
    return {
        "grid": {"type": "box", "x": x, "y": y, "spacing": spacing},
        "equations": "lee",
        "flow": {"mach": mach},
        "boundaries": {**sides, **dict.fromkeys(layers, "absorbing")},
        "absorber": {"profile": "rational", "thickness": thickness},
        "scheme": {"time": "rk4"},
        "sources": [{"type": "monopole", "center": [0, 0], **source}],
        "time": {"end": end, "step": spacing / (2 if mach[0] else 1.5)},
        "output": {"harmonic": False},
        **more,
    }


def one_layer(mach):
    """The layer is so thick that not even grid-to-grid waves come back from its far edge."""
    return case([-4.5, INTERFACE[mach]], [0, 5.5], 10, mach=(mach, 0), thickness=8 + 5 * mach)


def corner(mach):
    y = [-5, 3] if mach[1] else [0, 2]
    return case(
        [-4.5, INTERFACE[mach[0]]],
        y,
        10,
        mach=mach,
        thickness=8 + 5 * mach[0],
        layers=("right", "top"),
    )


def outer_edge(end, thickness):
    return case([-end / 2, 2], [0, end / 2 + 0.5], end, spacing=1 / 12, thickness=thickness)


def four_sides(end):
    return case([0, 2], [0, 2], end, spacing=1 / 12, thickness=9, layers=("right", "top"))


def jet(end):
    flow = {"type": "jet", "mach": 0.8, "half_width": HALF_WIDTH}
    return case(
        [-end / 2 - 1, end / 2],
        [0, end / 2 + 1],
        end,
        mach=(0.8, 0),
        thickness=1.25 * end,
        flow=flow,
    )


def pressure(leeward, setting, overrides):
    """The last pressure field, or None if the run diverges."""
    result = leeward.run(setting, overrides, status=None)
    assert leeward.last.returncode in (0, 3), leeward.last.stderr
    shutil.rmtree(leeward.output)
    return result.p.values[-1] if result.status == "complete" else None


@dataclass
class Column:
    name: str
    case: dict
    layer: str
    strengths: tuple
    published: tuple
    overrides: dict = field(default_factory=dict)
    far: float = 0  # the thickness that the reference needs, if the layer's own is too little

    def measure(self, leeward, strengths=None):
        """The largest change in pressure from the same run with no absorption, by strength."""
        layer = {"absorber.type": LAYERS[self.layer]}
        unbounded = {"absorber.type": "sponge", "absorber.thickness": self.far} if self.far else {}
        reference = pressure(leeward, self.case, {**layer, "absorber.rate": 0, **unbounded})
        runs = (
            pressure(leeward, self.case, {**layer, **self.overrides, "absorber.rate": strength})
            for strength in strengths or self.strengths
        )
        return np.array([math.inf if p is None else abs(p - reference).max() for p in runs])


ONE_LAYER = {
    ("A", 0): (5.8e-13, 6.0e-11, 6.8e-10),
    ("B", 0): (7.4e-11, 7.8e-9, 1.6e-7),
    ("C", 0): (6.5e-8, 5.2e-6, 2.7e-5),
    ("A", 0.4): (7.2e-12, 7.6e-10, 1.0e-8),
    ("B", 0.4): (1.5e-11, 1.7e-9, 7.9e-8),
    ("C", 0.4): (3.0e-8, 2.6e-6, 1.4e-5),
    ("A", 0.8): (1.4e-12, 1.9e-10, math.inf),
    ("B", 0.8): (6.1e-13, 7.2e-11, 3.0e-9),
    ("C", 0.8): (3.3e-9, 3.0e-7, 1.9e-6),
}
CORNER = {
    (0, 0): (7.4e-11, 7.8e-9, 1.6e-7),
    (0.4, 0): (6.6e-11, 6.9e-9, 1.6e-7),
    (0.8, 0): (4.7e-11, 5.0e-9, 1.4e-7),
    (0.8, 0.4): (9.7e-12, 1.2e-9, 7.5e-8),
}
OUTER_EDGE = {
    (15, 5, "zero"): (9.3e-6, 9.2e-6, 4.7e-6),
    (15, 5, "extrapolate"): (8.3e-6, 8.3e-6, 4.3e-6),
    (15, 5, "characteristic"): (9.3e-6, 9.2e-6, 4.7e-6),
    (25, 5, "zero"): (2.5e-5, 2.5e-5, 1.0e-5),
    (25, 5, "extrapolate"): (2.4e-5, 2.3e-5, 9.7e-6),
    (25, 5, "characteristic"): (2.5e-5, 2.5e-5, 1.0e-5),
    (25, 10, "zero"): (4.1e-6, 4.0e-6, 1.8e-6),
    (25, 10, "extrapolate"): (3.6e-6, 3.5e-6, 1.8e-6),
    (25, 10, "characteristic"): (4.1e-6, 4.0e-6, 1.8e-6),
}
FOUR_SIDES = {
    10: (1.1e-11, 3.1e-9, 2.1e-7),
    25: (9.5e-7, 9.3e-7, 2.8e-7),
    50: (3.5e-6, 3.5e-6, 3.7e-7),
}
JET = {
    4: (1.2e-8, 1.1e-6, 8.0e-6),
    8: (6.7e-8, 5.6e-6, 3.1e-5),
}

TABLES = {
    1: [Column(f"{k}, M = {m}", one_layer(m), k, WIDE, his) for (k, m), his in ONE_LAYER.items()],
    2: [Column(f"B, M = {m}", corner(m), "B", WIDE, his) for m, his in CORNER.items()],
    3: [
        Column(
            f"t = {t}, w = {w}, `{outer}`",
            outer_edge(t, w),
            "B",
            NARROW,
            his,
            {"absorber.outer": outer},
            far=t / 2,
        )
        for (t, w, outer), his in OUTER_EDGE.items()
    ],
    4: [
        Column(f"t = {t}", four_sides(t), "B", WIDE, his, far=max(9, t / 2))
        for t, his in FOUR_SIDES.items()
    ],
    5: [Column(f"C, t = {t}", jet(t), "C", WIDE, his) for t, his in JET.items()],
}
