"""Single-machine scheduling with release dates: proved optima, Pareto fronts and benchmarking studies.

>>> import schedlab
>>> outcome = schedlab.solve([(6, 1, 0), (0, 3, 2), (1, 5, 3)])  # (release, processing time, due date)
>>> outcome.status
'optimal'
>>> [(point.cmax, point.lmax, point.order) for point in outcome.points]
[(9, 9, [1, 2, 0]), (10, 8, [2, 0, 1])]
"""

from ._core import __version__
from ._instance import Classification, Instance, Job, ReadWarning, classify, generate, read
from ._outcome import Outcome, Point, Verdict, check, solve
from ._request import LimitReached, Request
from ._results import Results
from ._search import WorstCase, falsify, worst
from ._serve import serve
from ._study import Solver, run

__all__ = [
    "Classification",
    "Instance",
    "Job",
    "LimitReached",
    "Outcome",
    "Point",
    "ReadWarning",
    "Request",
    "Results",
    "Solver",
    "Verdict",
    "WorstCase",
    "__version__",
    "check",
    "classify",
    "falsify",
    "generate",
    "read",
    "run",
    "serve",
    "solve",
    "worst",
]
