"""Solving one instance, and checking an answer."""

import json
import operator
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, overload

from . import _core
from ._instance import Instance, Jobs, Number, advice_in_keywords, as_instance, counted, counted_if_given, flags, read


@dataclass(frozen=True, repr=False)
class Point:
    """A checked schedule. It has `cmax` and `lmax`, `sumc` and `fmax`, or `cmax` and `total`, by its objective."""

    completion: Number
    """Cmax or ΣC, whichever the objective has."""
    cost: Number
    """Lmax, fmax or the total, whichever the objective has."""
    _names: tuple[str, str]
    _packed_order: bytes | None
    _instance: Instance = field(compare=False)

    @property
    def cmax(self) -> Number:
        """The makespan."""
        return self._named("cmax")

    @property
    def lmax(self) -> Number:
        """The maximum lateness."""
        return self._named("lmax")

    @property
    def sumc(self) -> Number:
        """The total completion time."""
        return self._named("sumc")

    @property
    def fmax(self) -> Number:
        """The maximum cost."""
        return self._named("fmax")

    @property
    def total(self) -> Number:
        """The value of an objective that is a sum, such as the total weighted tardiness."""
        return self._named("total")

    @property
    def order(self) -> list[int]:
        """The jobs from first on the machine to last, each as its index in your jobs, from 0."""
        if self._packed_order is None:
            raise AttributeError("the orders were not kept; solve without orders=False")
        return list(memoryview(self._packed_order).cast("I"))

    @property
    def ids(self) -> list[str]:
        """The same order in the jobs' ids, as the command prints it."""
        ids = self._instance.ids
        return [ids[job] for job in self.order]

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Points that were pickled before there were totals have a flag in place of the names.
        if "_is_sum" in state:
            state["_names"] = ("sumc", "fmax") if state.pop("_is_sum") else ("cmax", "lmax")
        self.__dict__.update(state)

    def _named(self, name: str) -> Number:
        if name not in self._names:
            raise AttributeError(f"under its objective a point has {' and '.join(self._names)}, not {name}")
        return self.completion if name == self._names[0] else self.cost

    def __repr__(self) -> str:
        completion, cost = self._names
        is_short = self._packed_order is not None and len(self._instance) <= 30
        order = f", order={self.order}" if is_short else ""
        return f"Point({completion}={self.completion}, {cost}={self.cost}{order})"


@dataclass(frozen=True)
class Outcome:
    """The checked result of one algorithm on one instance. A notebook shows it as a Gantt chart."""

    status: str
    """`optimal`, `heuristic`, `limit`, `infeasible` or `not_applicable`."""
    points: list[Point]
    """By rising completion and falling cost, none dominated. At most one unless the objective is a front."""
    lower_bound: Number | None
    """No schedule has a smaller Lmax, fmax or total."""
    algorithm: str
    """The algorithm that did the work: for `auto`, the one that it chose."""
    objective: str
    cost: str | None = field(repr=False)
    error_bound: Number | None = field(repr=False)
    """The best Lmax found is at most this far above the optimum."""
    reason: str | None = field(repr=False)
    """Why the status is not `optimal`, where there is something to say."""
    work: int = field(repr=False)
    """Steps taken, the same on every machine."""
    nodes: int = field(repr=False)
    wall_s: float = field(repr=False, compare=False)
    instance: Instance
    """Its `read_as` and `notes` say how the jobs were read."""
    _scaled_lower_bound: int | None = field(repr=False)
    evaluations: int | None = field(default=None, repr=False)
    """The schedules that it evaluated, if the algorithm counts them."""

    def gantt(self) -> str:
        """The front and its schedules as SVG."""
        return self._in_core().gantt()

    def certificate(self, time_limit: float | None = 60) -> str:
        """A proof of this outcome as JSON, for `check`. It proves as much as can be proved within the limit."""
        return self._in_core().certificate(time_limit)

    def explain(self, time_limit: float | None = 60) -> str:
        """Says in words why Lmax cannot be lower."""
        return self._in_core().explanation(time_limit)

    def _in_core(self) -> _core.Answer:
        orders = [point._packed_order for point in self.points if point._packed_order is not None]
        if len(orders) < len(self.points):
            raise ValueError("the orders were not kept; solve without orders=False")
        goal = (self.objective, self.cost)
        return _core.Answer(self.instance._core, goal, self.algorithm, self.status, self._scaled_lower_bound, orders)

    def _repr_svg_(self) -> str | None:
        return self.gantt() if self.points and self.points[0]._packed_order is not None else None


def solve(
    jobs: Jobs,
    objective: str = "lmax-cmax",
    *,
    cost: str | None = None,
    algorithm: str = "auto",
    parameters: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    work_limit: int | None = None,
    evaluation_limit: int | None = None,
    memory_limit: int | None = None,
    seed: int = 0,
    orders: bool = True,
    columns: str | Sequence[str] | None = None,
    start: Number | None = None,
    round: int | None = None,
) -> Outcome:
    """Solves one instance, and checks every schedule.

    `jobs` is an Instance, the path of a file, or anything that Instance takes, such as a list of `(r, p, d)`;
    `columns`, `start` and `round` are passed on to it.

    `objective` is `lmax-cmax` for the Pareto front of makespan and maximum lateness, `lmax` for the least maximum
    lateness alone, `sumc-fmax` for the front of total completion time and the maximum of `cost`, or a sum such as
    `total-weighted-tardiness`. `algorithm` is one that `schedlab list` names, with its `parameters` if it has any;
    `auto` is the fastest that is proved exact on the instance.

    A run that reaches `time_limit` (seconds), `work_limit` (steps), `evaluation_limit` (schedules) or `memory_limit`
    (MiB) ends with the status `limit`, its best schedules and a bound. `seed` is for randomised algorithms.
    `orders=False` saves the memory of a huge front's orders.

    Other threads run meanwhile, and Ctrl-C stops it. Raises ValueError for bad input.
    """
    instance = as_instance(jobs, columns=columns, start=start, round=round)
    limits = (
        time_limit,
        counted_if_given("work_limit", work_limit),
        counted_if_given("evaluation_limit", evaluation_limit),
        counted_if_given("memory_limit", memory_limit),
    )
    chosen = (algorithm, flags(dict(parameters or {})))
    with advice_in_keywords():
        found = instance._core.solve((objective, cost), chosen, limits, counted("seed", seed), orders)
    return outcome_of(found, instance)


def outcome_of(found: _core.Found, instance: Instance) -> Outcome:
    number = instance._number
    time_decimals = instance._core.time_decimals
    cost_decimals = found.cost_decimals
    names = found.value_names
    return Outcome(
        status=found.status,
        points=[
            Point(number(completion, time_decimals), number(cost, cost_decimals), names, order, instance)
            for completion, cost, order in found.points()
        ],
        lower_bound=None if found.lower_bound is None else number(found.lower_bound, cost_decimals),
        algorithm=found.algorithm,
        objective=found.objective,
        cost=found.cost,
        error_bound=None if found.error_bound is None else number(found.error_bound, cost_decimals),
        reason=found.reason,
        work=found.work,
        nodes=found.nodes,
        wall_s=found.wall_s,
        instance=instance,
        _scaled_lower_bound=found.lower_bound,
        evaluations=found.evaluations,
    )


@dataclass(frozen=True)
class Verdict:
    """Whether a certificate proves its claim. It is true if it does."""

    is_proved: bool
    message: str
    """What is proved, or the step at which the proof fails."""

    def __bool__(self) -> bool:
        return self.is_proved


@overload
def check(jobs: Jobs, answer: str | os.PathLike[str] | Mapping[str, Any]) -> Verdict: ...


@overload
def check(jobs: Jobs, answer: Iterable[int], objective: str = "lmax-cmax", *, cost: str | None = None) -> Point: ...


def check(jobs: Jobs, answer: Any, objective: str = "lmax-cmax", *, cost: str | None = None) -> Verdict | Point:
    """Checks a certificate, or times an order, without trusting whoever made it.

    A certificate is its JSON text, the dict of that, or its file. The Verdict says whether it proves its claim for
    these jobs; one that cannot be read raises ValueError. If it needs a `start`, pass an Instance that has it.

    An order is the jobs' indices from 0. The result is its Point under `objective` and `cost`; an order that is no
    schedule raises ValueError.
    """
    if isinstance(answer, Mapping):
        answer = json.dumps(answer)
    if isinstance(answer, os.PathLike) or isinstance(answer, str) and not answer.lstrip().startswith("{"):
        answer = Path(answer).read_text(encoding="utf-8-sig")
    if isinstance(answer, str):
        return Verdict(*_core.check_certificate([instance._core for instance in all_instances(jobs)], answer))
    instance = as_instance(jobs)
    order = [counted("order", operator.index(job)) for job in answer]
    return outcome_of(instance._core.timed((objective, cost), order), instance).points[0]


def all_instances(jobs: Jobs) -> list[Instance]:
    if isinstance(jobs, (str, os.PathLike)):
        return read(jobs)
    if isinstance(jobs, list) and jobs and all(isinstance(entry, Instance) for entry in jobs):
        return jobs
    return [as_instance(jobs)]
