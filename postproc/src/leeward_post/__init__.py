"""Plots, exact solutions, comparisons and sweeps for Leeward results.

from leeward_post import open_result, plots, verification

result = open_result("out/cylinder-pulse")
plots.plot(result, "field", time=6)
print(verification.verify(result))
"""

from .errors import BadInput
from .result import Result, open_result

__version__ = "0.1.0"
__all__ = ["BadInput", "Result", "open_result"]
