"""What a solver is asked, and the count of the schedules that it evaluates."""

import copy
import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from . import _core

# A warm-up is ended so long after its first order. The time before that is what it is there to absorb.
WARM_UP_SECONDS = 0.5


class LimitReached(BaseException):
    """Raised by `Request.evaluate` to end a run at its limit. Let it pass: the best orders are handed in already.

    Like KeyboardInterrupt it is no Exception, so a library's `except Exception` does not swallow it.
    """


class RequestedJob(NamedTuple):
    """A job in whole numbers: release, processing time, due date, weight, and its last position from 1, if any."""

    r: int
    p: int
    d: int
    w: int
    k: int | None


@dataclass(frozen=True)
class Request:
    """What a solver is asked. All times are whole numbers: a file's have been multiplied by 10**decimals."""

    jobs: list[RequestedJob]
    objective: str
    cost: str | None
    """The cost whose maximum is minimised, or None if the objective is a sum."""
    start: int
    """No job may start earlier."""
    decimals: int
    seed: int
    """It differs from trial to trial. It has seeded the global generators of `random`, and of NumPy if loaded."""
    parameters: dict[str, Any]
    """This run's values from the solver's grid of parameters."""
    time_limit: float
    """Seconds. Soon after it the process is ended, and only the orders that were handed in by then count."""
    deadline: float
    """The value of time.monotonic() at which the time limit is reached."""
    evaluation_limit: int | None = None
    """How many schedules the run may evaluate, if the study limits that."""
    is_warm_up: bool = False
    """Whether this is the untimed call on a tiny instance, whose answer is thrown away."""

    def time_left(self) -> float:
        """The seconds until the time limit, or 0."""
        return max(0.0, self.deadline - time.monotonic())

    def evaluations_left(self) -> float:
        """How often `evaluate` may still be called: a whole number, or infinity."""
        return math.inf if self.evaluation_limit is None else self.evaluation_limit - self._tally.count

    def evaluate(self, order: Iterable[int]) -> Any:
        """Times an order in compiled code, counts one evaluation, and hands the order in if it is among the best.

        It returns the objective's value as an int, or for a front the pair `(cmax, lmax)` or `(sumc, fmax)`.
        It raises LimitReached at the evaluation limit or the time limit, and ValueError if the order is no schedule.
        """
        return self._tally.evaluate(order)

    @cached_property
    def _tally(self) -> "Tally":
        return Tally(self)

    def __getstate__(self) -> dict[str, Any]:
        """A copy in another process can evaluate, but it neither counts for the run nor hands anything in."""
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def __copy__(self) -> "Request":
        """Libraries copy the problems that they are given, and the copies must count for the same run."""
        twin = replace(self, jobs=list(self.jobs), parameters=copy.deepcopy(self.parameters))
        vars(twin)["_tally"] = self._tally
        return twin

    def __deepcopy__(self, _: object) -> "Request":
        return self.__copy__()


class Tally:
    """Counts a run's evaluations, and sends each of its better orders with the count until then."""

    def __init__(self, request: Request) -> None:
        self.request = request
        # The solver may sort its own list.
        self.jobs = list(request.jobs)
        self.send: Callable[[dict[str, Any]], None] = lambda _: None
        self.count = 0
        self.has_reached_limit = False
        self.deadline = math.inf if request.is_warm_up else request.deadline
        # A solver that never calls `evaluate` is not made to pay for building this.
        self.evaluator: _core.Evaluator | None = None

    def evaluate(self, order: Iterable[int]) -> Any:
        value = self.evaluate_in_any_time(order)
        self.watch_clock()
        return value

    def hand_in(self, order: list[int]) -> None:
        """An order that the solver returns or yields counts too, unless `evaluate` has counted it."""
        if self.evaluator is None:
            self.count_one()
            self.send({"order": order})
        elif not self.evaluator.has_counted(order):
            self.evaluate_in_any_time(order)
        if self.request.is_warm_up:
            self.watch_clock()

    def evaluate_in_any_time(self, order: Iterable[int]) -> Any:
        if self.evaluator is None:
            request = self.request
            self.evaluator = _core.Evaluator(self.jobs, request.start, request.objective, request.cost)
        self.count_one()
        value, better_order = self.evaluator.evaluate(order)
        if better_order is not None:
            self.send({"order": better_order, "evaluations": self.count})
        return value

    def count_one(self) -> None:
        if self.count == self.request.evaluation_limit:
            self.stop("the evaluation limit was reached")
        self.count += 1
        if self.count == 1 and self.request.is_warm_up:
            self.deadline = time.monotonic() + WARM_UP_SECONDS

    def watch_clock(self) -> None:
        if time.monotonic() >= self.deadline:
            self.stop("the time limit was reached")

    def stop(self, reason: str) -> None:
        self.has_reached_limit = True
        raise LimitReached(reason)
