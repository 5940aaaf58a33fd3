"""CP-SAT as a schedlab solver, for the least Lmax, the (Lmax, Cmax) front and the six sums.

The model is the usual one: an interval for each job, NoOverlap, and tight domains. The front is found by
the epsilon-constraint method. Three things make it as strong for Lmax as we could:

- The objective's domain runs from the preemptive bound to the value of Schrage's rule.
- A first try uses a fixed search on one worker, without the machinery that this model does not need.
  Only if that fails within a number of conflicts does CP-SAT's default portfolio take over.
- `seconds` is the time inside CP-SAT alone. Python, the two bounds and the building of the model are free.

The model for the sums is plain. It serves as an independent check, and is no measure of what CP-SAT can do.

It answers one request a line, so it can be run with `persistent = true` or without.
"""

import argparse
import heapq
import json
import sys
import time
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

STARTED = time.monotonic()

from ortools.sat.python import cp_model  # noqa: E402  (the import takes time that counts against the limit)

CONFLICTS_OF_FIRST_TRY = 2000

Summand = Literal["completion", "tardiness", "tardy"]

# For each sum, what it adds up and whether it uses the weights.
SUMS: dict[str, tuple[Summand, bool]] = {
    "total-completion": ("completion", False),
    "total-weighted-completion": ("completion", True),
    "total-tardiness": ("tardiness", False),
    "total-weighted-tardiness": ("tardiness", True),
    "tardy-jobs": ("tardy", False),
    "weighted-tardy-jobs": ("tardy", True),
}


@dataclass(frozen=True)
class Job:
    release: int
    length: int
    due: int


class Point(NamedTuple):
    cmax: int
    lmax: int


class OutOfTimeError(Exception):
    """A solve ended without a proof."""


def earliest_due_date_lateness(jobs: list[Job], *, preempt: bool) -> int:
    """The Lmax of always running the released job that is due first: a lower bound with `preempt`, else an upper."""
    waiting = sorted(jobs, key=lambda job: job.release, reverse=True)
    ready: list[tuple[int, int]] = []
    now = waiting[-1].release
    latenesses = []
    while waiting or ready:
        if not ready:
            now = max(now, waiting[-1].release)
        while waiting and waiting[-1].release <= now:
            job = waiting.pop()
            heapq.heappush(ready, (job.due, job.length))
        due, left = heapq.heappop(ready)
        if preempt and waiting and now + left > waiting[-1].release:
            heapq.heappush(ready, (due, now + left - waiting[-1].release))
            now = waiting[-1].release
        else:
            now += left
            latenesses.append(now - due)
    return max(latenesses)


class Peer:
    def __init__(self, jobs: list[Job], deadline: float, workers: int) -> None:
        self.jobs = jobs
        self.deadline = deadline
        self.workers = workers
        self.seconds = 0.0
        self.horizon = max(job.release for job in jobs) + sum(job.length for job in jobs)
        self.by_release = self.values(sorted(range(len(jobs)), key=lambda index: jobs[index].release))
        self.least_lmax = earliest_due_date_lateness(jobs, preempt=True)

    def values(self, order: list[int]) -> Point:
        """The values of the order, run as early as possible."""
        end = min(job.release for job in self.jobs)
        latenesses = []
        for job in (self.jobs[index] for index in order):
            end = max(end, job.release) + job.length
            latenesses.append(end - job.due)
        return Point(cmax=end, lmax=max(latenesses))

    def least(self, goal: Literal["lmax", "cmax"], floor: int, most: Point) -> Point | None:
        """Prints an order of least `goal` that is no worse than `most`, and returns its values, if there is one."""
        jobs = self.jobs
        latest = [min(most.cmax, job.due + most.lmax) - job.length for job in jobs]
        has_empty_window = any(last < job.release for job, last in zip(jobs, latest, strict=True))
        if has_empty_window or most.lmax < self.least_lmax or getattr(most, goal) < floor:
            return None
        model = cp_model.CpModel()
        starts = [model.new_int_var(job.release, last, "") for job, last in zip(jobs, latest, strict=True)]
        timed = list(zip(jobs, starts, strict=True))
        model.add_no_overlap(model.new_fixed_size_interval_var(start, job.length, "") for job, start in timed)
        value = model.new_int_var(floor, getattr(most, goal), goal)
        for job, start in timed:
            model.add(start + job.length - (job.due if goal == "lmax" else 0) <= value)
        model.minimize(value)

        by_due_date = [start for _, start in sorted(timed, key=lambda pair: pair[0].due)]
        model.add_decision_strategy([value], cp_model.CHOOSE_FIRST, cp_model.SELECT_MIN_VALUE)
        model.add_decision_strategy(by_due_date, cp_model.CHOOSE_LOWEST_MIN, cp_model.SELECT_MIN_VALUE)
        solver = fixed_search()
        status = self.solve(solver, model)
        if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            model.proto.search_strategy.clear()
            solver = cp_model.CpSolver()
            solver.parameters.num_workers = self.workers
            status = self.solve(solver, model)

        if status == cp_model.INFEASIBLE:
            return None
        if status == cp_model.UNKNOWN:
            raise OutOfTimeError
        order = sorted(range(len(jobs)), key=lambda index: (solver.value(starts[index]), jobs[index].length))
        print(json.dumps({"order": order}), flush=True)
        if status != cp_model.OPTIMAL:
            raise OutOfTimeError
        return self.values(order)

    def solve(self, solver: cp_model.CpSolver, model: cp_model.CpModel) -> Any:
        solver.parameters.max_time_in_seconds = max(self.deadline - time.monotonic(), 0.01)
        status = solver.solve(model)
        self.seconds += solver.wall_time
        if status == cp_model.MODEL_INVALID:
            sys.exit(f"CP-SAT refused the model: {model.validate()}")
        return status

    def least_lateness(self) -> None:
        schrage = earliest_due_date_lateness(self.jobs, preempt=False)
        self.least("lmax", self.least_lmax, Point(cmax=self.horizon, lmax=schrage))

    def front(self) -> None:
        # Schrage's rule never waits, so it has the least Cmax, and the first point needs one solve only.
        schrage = earliest_due_date_lateness(self.jobs, preempt=False)
        point: Point | None = Point(cmax=self.by_release.cmax, lmax=schrage)
        while point and (point := self.least("lmax", self.floor_within(point.cmax), point)):
            point = self.least("cmax", point.cmax + 1, Point(cmax=self.horizon, lmax=point.lmax - 1))

    def least_sum(self, summand: Summand, weights: list[int]) -> None:
        """Prints an order with the least weighted sum."""
        jobs = self.jobs
        model = cp_model.CpModel()
        starts = [model.new_int_var(job.release, self.horizon - job.length, "") for job in jobs]
        intervals = []
        costs = []
        for job, start in zip(jobs, starts, strict=True):
            if summand == "tardy":
                # A tardy job can go last, so it needs no place on the machine.
                cost = model.new_bool_var("")
                model.add(start + job.length <= job.due).only_enforce_if(~cost)
                intervals.append(model.new_optional_fixed_size_interval_var(start, job.length, ~cost, ""))
            else:
                # With the earliest end as the due date, tardiness is the completion time less a constant.
                due = job.due if summand == "tardiness" else job.release + job.length
                cost = model.new_int_var(0, max(self.horizon - due, 0), "")
                model.add(start + job.length - due <= cost)
                intervals.append(model.new_fixed_size_interval_var(start, job.length, ""))
            costs.append(cost)
        model.add_no_overlap(intervals)
        model.minimize(cp_model.LinearExpr.weighted_sum(costs, weights))

        solver = cp_model.CpSolver()
        solver.parameters.num_workers = self.workers
        status = self.solve(solver, model)
        if status == cp_model.UNKNOWN:
            raise OutOfTimeError

        def place(index: int) -> tuple[bool, int, int]:
            goes_last = summand == "tardy" and solver.value(costs[index]) == 1
            return goes_last, solver.value(starts[index]), jobs[index].length

        print(json.dumps({"order": sorted(range(len(jobs)), key=place)}), flush=True)
        if status != cp_model.OPTIMAL:
            raise OutOfTimeError

    def floor_within(self, cmax: int) -> int:
        """No schedule that ends by `cmax`, and not earlier, has a smaller Lmax."""
        return max(self.least_lmax, cmax - max(job.due for job in self.jobs))


def fixed_search() -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1
    parameters.search_branching = cp_model.FIXED_SEARCH
    parameters.max_number_of_conflicts = CONFLICTS_OF_FIRST_TRY
    parameters.cp_model_presolve = False
    parameters.cp_model_probing_level = 0
    parameters.linearization_level = 0
    parameters.symmetry_level = 0
    parameters.use_sat_inprocessing = False
    parameters.use_precedences_in_disjunctive_constraint = False
    parameters.max_size_to_create_precedence_literals_in_disjunctive = 0
    return solver


def answer(request: dict[str, Any], started: float, workers: int) -> dict[str, Any]:
    count = len(request["jobs"])
    objective = request["objective"]
    if objective not in ("lmax", "lmax-cmax", *SUMS) or any((job["k"] or count) < count for job in request["jobs"]):
        return {"status": "not_applicable"}
    jobs = [Job(max(job["r"], request["start"]), job["p"], job["d"]) for job in request["jobs"]]
    peer = Peer(jobs, started + request["time_limit"], workers)
    try:
        if objective in SUMS:
            summand, is_weighted = SUMS[objective]
            peer.least_sum(summand, [job["w"] if is_weighted else 1 for job in request["jobs"]])
        elif objective == "lmax":
            peer.least_lateness()
        else:
            peer.front()
    except OutOfTimeError:
        return {"status": "limit", "seconds": peer.seconds}
    return {"status": "optimal", "seconds": peer.seconds}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--workers", type=int, default=2, help="for the default portfolio")
    workers = parser.parse_args().workers
    for number, line in enumerate(sys.stdin):
        started = STARTED if number == 0 else time.monotonic()
        print(json.dumps(answer(json.loads(line), started, workers)), flush=True)


if __name__ == "__main__":
    main()
