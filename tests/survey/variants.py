"""The runs that are derived from a case: one from noise, and one that serves as its reference."""

import copy
from typing import Any

from growth import SNAPSHOTS
from ingredients import Case

Plan = dict[str, Any]  # what `leeward check --json` reports

SILENCE = 1e-20
REFINEMENT = 1.5
LAYER_SHEAR = 5e-5
# What the run from noise must share with the case.
CHOICES = ("total_points", "quality", "equations", "stencil", "marching", "wall", "absorber")
LAYER_AND_STEP = ("layer_cells", "layer_sigma", "layer_power", "damping", "time_step")


def crossing_time(plan: Plan) -> float:
    """About the time in which sound crosses the cell that limits the step: eight stages."""
    return float(8 * plan["stable_step"] / plan["stages"])


def marched(case: Case) -> Case:
    return {**case, "solver": "time"}


def untimed(case: Case) -> Case:
    """Without the keys for which `auto` would march a tone."""
    case = copy.deepcopy(case)
    output = case.get("output", {})
    for section, key in (
        (case, "time"),
        (output, "snapshots"),
        (output.get("probes", {}), "every"),
    ):
        section.pop(key, None)
    return case


def with_tolerance(case: Case, tolerance: float | None) -> Case:
    """The tolerance takes the place of any resolution. A mesh from a file is resampled."""
    if tolerance is None:
        return case
    given = ("points", "spacing", "points_per_wavelength")
    grid = {key: value for key, value in case["grid"].items() if key not in given}
    if grid["type"] == "file":
        grid["resample"] = True
    changed = copy.deepcopy(case) | {"grid": {**grid, "tolerance": tolerance}}
    # The estimate covers what is stored. With bodies or sources only p is known exactly, and a
    # graded layer's shear would draw a warning, which excuses the case. A vortex has no p to judge.
    vortex = any(entry["type"] == "vortex" for entry in case.get("initial", []))
    if grid["type"] != "box" or "sources" in case or (tolerance < LAYER_SHEAR and not vortex):
        changed.setdefault("output", {}).setdefault("snapshots", {})["fields"] = ["p"]
    return changed


def from_noise(case: Case, plan: Plan, crossings: int) -> Case:
    """The forcing and the probes stay, since the grid and the layer are chosen for them."""
    noisy = copy.deepcopy(case)
    incident = [noisy["incident"]] if "incident" in noisy else []
    for entry in [*noisy.get("initial", []), *noisy.get("sources", []), *incident]:
        entry["amplitude"] = SILENCE
    for side in noisy.get("boundaries", {}).values():
        for wall in side if isinstance(side, list) else [side]:
            if isinstance(wall, dict) and wall["type"] == "vibrating":
                wall["velocity"] = SILENCE
    noisy["initial"] = [*noisy.get("initial", []), {"type": "random"}]
    noisy["equations"] = plan["equations"]  # noise would turn `auto` to lee in a flow
    noisy.setdefault("scheme", {})["time"] = plan["marching"]

    step = plan["time_step"]
    every = step * max(1, round(crossings * crossing_time(plan) / (SNAPSHOTS * step)))
    noisy["time"] = {"end": SNAPSHOTS * every, "step": step}
    output = noisy.setdefault("output", {})
    output["snapshots"] = {"every": every}
    output.setdefault("probes", {})["every"] = every
    return noisy


def changed_choices(plan: Plan, other: Plan) -> list[str]:
    return [key for key in (*CHOICES, *LAYER_AND_STEP) if plan.get(key) != other.get(key)]


def refined(case: Case, plan: Plan, reach: float) -> Case:
    """Finer, with a layer twice as thick, and round a body with an outer edge beyond `reach`."""
    finer = copy.deepcopy(case)
    grid = finer["grid"]
    if plan["elements"]:  # a tolerance refines their corners and their layer too
        return with_tolerance(finer, 1e-5)
    if grid["type"] != "file":
        grid.pop("points", None)
        grid.pop("tolerance", None)
        grid["spacing"] = plan["quality"]["max_spacing"] / REFINEMENT
    if grid["type"] in ("cylinder", "ellipse", "airfoil"):
        grid["outer_radius"] = REFINEMENT * reach
    finer["absorber"] = {"cells": round(2 * REFINEMENT * plan["layer_cells"])}
    if finer.get("time", {}).get("end", "steady") == "steady":
        finer.setdefault("time", {})["tolerance"] = 1e-5
    return finer
