"""Errors of a run against the exact solutions, as `leeward-post verify` measures them."""

from leeward_post import open_result
from leeward_post.verification import verify


def errors(leeward):
    """For the latest run: the largest error over the peak, by the name of the quantity."""
    with open_result(leeward.output) as result:
        report = verify(result)
    assert not report.flaws, report
    return {each.name: each.error for each in report.differences}


def worst_error(leeward):
    return max(error or 0 for error in errors(leeward).values())


def amplitude(result, name):
    return result[f"{name}_re"].values + 1j * result[f"{name}_im"].values


def relative(computed, expected):
    return float(abs(computed - expected).max() / abs(expected).max())
