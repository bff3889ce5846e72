"""Sound and vortices in a flow, on single and overset grids."""

import numpy as np

import test_euler
import test_flow
import test_overset_flow
from accuracy import errors
from leeward_post import open_result
from leeward_post.verification import verify

from ..measure import relative_error, table
from .figures import probe_difference, short
from .recorder import Recorder

HEADER = ("Case", "Reference", "Error")
LARGER = "A larger domain"


def monopole(leeward: Recorder) -> str:
    test = test_flow.test_source_in_uniform_flow_matches_the_convected_greens_function
    leeward.runs_of(test, mach=[0.5, 0], equations="auto", kind="monopole")
    found = errors(leeward)
    return short(found["probe_p_hat"], found["far_field"])


def slow_flow(leeward: Recorder) -> str:
    test = test_flow.test_slow_flow_tends_to_taylors_transformation_as_mach_squared
    runs = leeward.runs_of(test, forcing="source")
    return short(*(exact_error(run.encoding["source"], "probe_p_hat") for run in runs))


def three_vortices(leeward: Recorder) -> str:
    runs = leeward.runs_of(test_flow.test_oblique_layer_lets_three_vortices_out_of_a_box)
    names = ("probe_u", "probe_v")
    return short(*(exact_error(run.encoding["source"], *names) for run in runs))


def exact_error(path: str, *names: str) -> float:
    """The worst of these quantities of `leeward-post verify`."""
    with open_result(path) as result:
        found = {each.name: each.error for each in verify(result).differences}
    return max(found[name] or 0 for name in names)


def pulse_at_a_curved_layer(leeward: Recorder) -> str:
    test = test_flow.test_curved_layer_is_matched_in_oblique_potential_flow
    reference, result = leeward.runs_of(test, equations="auto")
    return short(probe_difference(result, reference))


def vortex_at_a_curved_layer(leeward: Recorder) -> str:
    test = test_flow.test_curved_layer_lets_a_vortex_out
    pairs = (leeward.runs_of(test, angle=angle) for angle in (0.6, 1.2))
    return short(*(probe_difference(result, reference, "uv") for reference, result in pairs))


def stored_flow(leeward: Recorder) -> str:
    test = test_flow.test_lee_and_ape_agree_on_irrotational_sound
    ape, _, general, _ = leeward.runs_of(test, wall="sbp")
    return short(probe_difference(general, ape))


def single_grid(leeward: Recorder) -> str:
    rows = [
        [
            "A monopole at Mach 0.5: probes; far field",
            "The convected Green's function",
            monopole(leeward),
        ],
        [
            "A source beside a cylinder at Mach 0.1; 0.05",
            "Taylor's transformation, itself good to M²",
            slow_flow(leeward),
        ],
        ["`lee` on a stored potential flow at Mach 0.15", "`ape`", stored_flow(leeward)],
        [
            "A pulse beside a cylinder at Mach 0.3, with an outer radius of 7 radii",
            LARGER,
            pulse_at_a_curved_layer(leeward),
        ],
        [
            "A vortex leaving that grid head on; at a slant of about 25°",
            LARGER,
            vortex_at_a_curved_layer(leeward),
        ],
        [
            "Parrish and Hu's three vortices at M = (0.5, 0.5), with a layer of 10; 15; 20 cells",
            "Exact",
            three_vortices(leeward),
        ],
        [
            "`euler`: their vortex of peak speed 0.25 leaving by a corner at M = (0.5, 0.5)",
            LARGER,
            short(test_euler.vortex_reflection(leeward, 0.5, 0.25)),
        ],
        [
            "`euler`: one of peak speed 0.36, which reverses the flow of M = (0.2, 0.2)",
            LARGER,
            short(test_euler.vortex_reflection(leeward, 0.2, 0.36)),
        ],
    ]
    return table(HEADER, rows)


def potential_flow(leeward: Recorder) -> str:
    test = test_overset_flow.test_the_flow_round_two_cylinders_is_that_of_their_images
    (box,) = leeward.runs_of(test)
    solved = np.isfinite(box.p[-1].values)
    z, velocity = (box.x + 1j * box.y).values[solved], test_flow.base_velocity(box)[solved]
    return short(relative_error(velocity, test_overset_flow.flow_by_images(z)))


def passing_a_cylinder(leeward: Recorder, kind: str, spacing: float) -> float:
    test = test_overset_flow.test_a_disturbance_passes_a_cylinder_as_on_a_polar_grid
    polar, result = leeward.runs_of(test, kind=kind, spacing=spacing)
    return probe_difference(result, polar, "puv")


def overset(leeward: Recorder) -> str:
    passing = passing_a_cylinder(leeward, "pulse", 0.5), passing_a_cylinder(leeward, "vortex", 1)
    test = test_overset_flow.test_a_vortex_leaves_through_the_layer_behind_two_cylinders
    result, longer = leeward.runs_of(test)
    rows = [
        [
            "The incompressible flow round two cylinders, on the box",
            "Their images",
            potential_flow(leeward),
        ],
        ["A pulse; a vortex, passing a cylinder", "A polar grid", short(*passing)],
        [
            "A vortex leaving through the box's layer at a slant",
            "A longer box",
            short(probe_difference(result, longer, "puv")),
        ],
    ]
    return table(HEADER, rows)
