"""CP-SAT as a schedlab solver, for the least Lmax and for the (Lmax, Cmax) front.

The model is the usual one: an interval for each job, NoOverlap, and tight domains. The front is found by
the epsilon-constraint method. `seconds` is the time inside CP-SAT alone, without Python's start and the
building of the model.
"""

import argparse
import json
import sys
import time
from dataclasses import dataclass

STARTED = time.monotonic()

from ortools.sat.python import cp_model  # noqa: E402  (the import takes time that counts against the limit)


@dataclass(frozen=True)
class Job:
    release: int
    length: int
    due: int


class OutOfTimeError(Exception):
    """A solve ended without a proof."""


class Peer:
    def __init__(self, jobs: list[Job], deadline: float, workers: int) -> None:
        self.jobs = jobs
        self.deadline = deadline
        self.workers = workers
        self.seconds = 0.0
        self.horizon = max(job.release for job in jobs) + sum(job.length for job in jobs)

    def values(self, order: list[int]) -> tuple[int, int]:
        """Cmax and Lmax of the order, run as early as possible."""
        end = min(job.release for job in self.jobs)
        lateness = []
        for job in (self.jobs[index] for index in order):
            end = max(end, job.release) + job.length
            lateness.append(end - job.due)
        return end, max(lateness)

    def least(self, goal: str, cmax: int, lmax: int) -> tuple[int, int] | None:
        """Prints an order of least `goal` within both bounds, and returns its values; None if there is none."""
        jobs = self.jobs
        latest = [min(cmax, job.due + lmax) - job.length for job in jobs]
        if any(last < job.release for job, last in zip(jobs, latest, strict=True)):
            return None
        model = cp_model.CpModel()
        starts = [model.new_int_var(job.release, last, "") for job, last in zip(jobs, latest, strict=True)]
        timed = list(zip(jobs, starts, strict=True))
        model.add_no_overlap(model.new_fixed_size_interval_var(start, job.length, "") for job, start in timed)
        due = [job.due if goal == "lmax" else 0 for job in jobs]
        floor = max(job.release + job.length - offset for job, offset in zip(jobs, due, strict=True))
        value = model.new_int_var(floor, lmax if goal == "lmax" else cmax, goal)
        for (job, start), offset in zip(timed, due, strict=True):
            model.add(start + job.length - offset <= value)
        model.minimize(value)

        solver = cp_model.CpSolver()
        solver.parameters.num_workers = self.workers
        solver.parameters.max_time_in_seconds = max(self.deadline - time.monotonic(), 0.01)
        status = solver.solve(model)
        self.seconds += solver.wall_time
        if status == cp_model.INFEASIBLE:
            return None
        if status == cp_model.MODEL_INVALID:
            sys.exit(f"CP-SAT refused the model: {model.validate()}")
        if status == cp_model.UNKNOWN:
            raise OutOfTimeError
        order = sorted(range(len(jobs)), key=lambda index: (solver.value(starts[index]), jobs[index].length))
        print(json.dumps({"order": order}), flush=True)
        if status != cp_model.OPTIMAL:
            raise OutOfTimeError
        return self.values(order)

    def least_lateness(self) -> None:
        by_release = sorted(range(len(self.jobs)), key=lambda index: self.jobs[index].release)
        self.least("lmax", self.horizon, self.values(by_release)[1])

    def front(self) -> None:
        # Running the jobs by release gives the least Cmax, so the first point needs one solve only.
        by_release = sorted(range(len(self.jobs)), key=lambda index: self.jobs[index].release)
        point: tuple[int, int] | None = self.values(by_release)
        while point and (point := self.least("lmax", *point)):
            point = self.least("cmax", self.horizon, point[1] - 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=2)
    workers = parser.parse_args().workers
    request = json.load(sys.stdin)
    count = len(request["jobs"])
    if request["objective"] == "sumc-fmax" or any((job["k"] or count) < count for job in request["jobs"]):
        print(json.dumps({"status": "not_applicable"}))
        return
    jobs = [Job(max(job["r"], request["start"]), job["p"], job["d"]) for job in request["jobs"]]
    peer = Peer(jobs, STARTED + request["time_limit"], workers)
    try:
        if request["objective"] == "lmax":
            peer.least_lateness()
        else:
            peer.front()
        status = "optimal"
    except OutOfTimeError:
        status = "limit"
    print(json.dumps({"status": status, "seconds": peer.seconds}))


if __name__ == "__main__":
    main()
