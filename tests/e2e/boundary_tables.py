"""The measurements behind the tables of docs/boundaries.md. Each table is made from a `Leeward`."""

import math

import goodrich

FLOWS = ([0, 0], [0.5, 0], [0.35, 0.35])
STAGGERED = {"scheme.stencil": "staggered"}
EULER = {"equations": "euler"}
BOX_ROWS = {
    "`pml`": {},
    "`pml`, 10 cells": {"absorber.cells": 10},
    "`pml`, 30 cells": {"absorber.cells": 30},
    "`pml`, `outer: extrapolate`": {"absorber.outer": "extrapolate"},
    "`pml`, `outer: characteristic`": {"absorber.outer": "characteristic"},
    "`pml`, `equations: ape`": {"equations": "ape"},
    "`hagstrom`": {"absorber.type": "hagstrom"},
    "`directional`": {"absorber.type": "directional"},
    "`directional`, `outer: characteristic`": {
        "absorber.type": "directional",
        "absorber.outer": "characteristic",
    },
    "`sponge`": {"absorber.type": "sponge"},
    "`sponge`, 20 cells": {"absorber.type": "sponge", "absorber.cells": 20},
    "`radiation`": {"boundaries": dict.fromkeys(("left", "right", "bottom", "top"), "radiation")},
    "`outflow`": {"boundaries": dict.fromkeys(("left", "right", "bottom", "top"), "outflow")},
    "`euler`, `pml`": EULER,
    "`staggered`, `split`": STAGGERED,
    "`staggered`, `split`, 4 cells": {**STAGGERED, "absorber.cells": 4},
    "`staggered`, `sponge`": {**STAGGERED, "absorber.type": "sponge"},
}
ROUND_ROWS = {
    "Round edge, `pml`": {},
    "Round edge, `sponge`": {"absorber.type": "sponge"},
    "Round edge, `radiation`": {"boundaries.outer": "radiation"},
    "Round edge, `outflow`": {"boundaries.outer": "outflow"},
}


def table(heading, rows):
    lines = [heading, ["---"] * len(heading), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def short(value):
    return "diverges" if math.isinf(value) else f"{value:.1e}".replace("e-0", "e-")


def pulse_case(shape, size, mach):
    """A faint pulse, heard two cells inside an edge that is 30 cells from the middle."""
    if shape == "box":
        grid = {"type": "box", "x": [-size, size], "y": [-size, size], "spacing": 1}
        corners = [[-28, -28], [28, -28], [28, 28], [-28, 28], [-28, -28]]
        lines = [{"from": corners[k], "to": corners[k + 1], "count": 9} for k in range(4)]
        probes, center = {"lines": lines}, [0, 0]
    else:
        grid = {"type": "cylinder", "radius": 4, "outer_radius": size, "points": [size - 3, 180]}
        probes, center = {"rings": [{"center": [0, 0], "radius": 28, "count": 32}]}, [0, 12]
    return {
        "grid": grid,
        "flow": {"mach": mach},
        "equations": "lee" if shape == "box" else "auto",
        "initial": [{"type": "pulse", "center": center, "half_width": 3, "amplitude": 1e-8}],
        "time": {"end": 150, "step": 0.25},
        "output": {"probes": {"every": 1, **probes}},
    }


class Comparison:
    """Boundaries against a domain so large that nothing comes back, with the same scheme."""

    def __init__(self, leeward):
        self.leeward, self.references = leeward, {}

    def reflection(self, shape, mach, overrides):
        scheme = {"scheme.time": "rk4"} if "scheme.stencil" not in overrides else STAGGERED
        key = (shape, *mach, *scheme)
        if key not in self.references:
            self.references[key] = self.leeward.run(pulse_case(shape, 110, mach), scheme).probe_p
        heard = self.leeward.run(pulse_case(shape, 30, mach), {**scheme, **overrides}).probe_p
        return float(abs(heard - self.references[key]).max() / abs(self.references[key]).max())

    def cost(self, shape, overrides):
        """Point-stages at the automatic step, at Mach 0.5 on the box and at rest round the body."""
        case = pulse_case(shape, 30, FLOWS[1] if shape == "box" else FLOWS[0])
        case.update(time={"end": 150}, output={})
        return int(self.leeward.run(case, overrides).point_stages)


def reflection_table(leeward):
    comparison, rows = Comparison(leeward), []
    for shape, group, flows in (("box", BOX_ROWS, FLOWS), ("round", ROUND_ROWS, FLOWS[:1])):
        unit = comparison.cost(shape, {})
        for name, overrides in group.items():
            found = [short(comparison.reflection(shape, mach, overrides)) for mach in flows]
            cost = comparison.cost(shape, overrides) / unit
            rows.append([name, *found, *[""] * (len(FLOWS) - len(flows)), f"{cost:.2f}"])
    return table(["Boundary", "At rest", "M = (0.5, 0)", "M = (0.35, 0.35)", "Cost"], rows)


def goodrich_table(number):
    def measure(leeward):
        columns = goodrich.TABLES[number]
        ours = [column.measure(leeward) for column in columns]
        rows = [
            [
                column.name,
                *(f"{short(a)} ({short(b)})" for a, b in zip(found, column.published, strict=True)),
            ]
            for column, found in zip(columns, ours, strict=True)
        ]
        return table([f"Table {number}", *(f"c = {c:g}" for c in columns[0].strengths)], rows)

    return measure


TABLES = {
    "reflection": reflection_table,
    **{f"goodrich-{number}": goodrich_table(number) for number in goodrich.TABLES},
    "conflicts": lambda leeward: leeward("reference", "--conflicts").stdout,
}
