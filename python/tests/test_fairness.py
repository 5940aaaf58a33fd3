"""A function is timed warm, and is given the same number of evaluations as any other solver."""

import copy
import random
import time
from pathlib import Path

import numpy as np
import pytest

import schedlab

JOBS = 12


def run(function, out="out", **keys):
    study = {"objective": "lmax", "repetitions": 2, "instances": [{"family": "carlier", "n": JOBS}], **keys}
    return schedlab.run(study, out, solvers={"mine": function}, threads=1)


def in_turn(request):
    return range(len(request.jobs))


def at_random(request):
    while True:
        request.evaluate(random.sample(range(len(request.jobs)), len(request.jobs)))


def test_a_slow_first_call_is_not_timed():
    calls = []

    def slow_at_first(request):
        if not calls:
            calls.append(time.sleep(2))
        return in_turn(request)

    assert run(slow_at_first, time_limit=1).runs.front_size.tolist() == [1, 1]
    cold = run(schedlab.Solver(slow_at_first, warm_up=False), time_limit=1, repetitions=1).runs
    assert cold.front_size.tolist() == [0]
    assert "leave `warm_up` on" in cold.reason[0]


def test_setup_comes_once_and_shares_the_functions_variables():
    prepared = []

    def check(request):
        assert prepared == [1]
        return in_turn(request)

    runs = run(schedlab.Solver(check, setup=lambda: prepared.append(1))).runs
    assert runs.status.tolist() == ["heuristic"] * 2
    assert "ZeroDivisionError" in run(schedlab.Solver(check, setup=lambda: 1 / 0)).runs.reason[0]


def test_a_failed_warm_up_costs_no_row(capfd):
    def choosy(request):
        if len(request.jobs) != JOBS:
            raise ValueError("another size")
        return in_turn(request)

    assert run(choosy).runs.status.tolist() == ["heuristic"] * 2
    assert "another size" in capfd.readouterr().err


@pytest.mark.parametrize("objective", ["lmax", "lmax-cmax", "sumc-fmax", "total-weighted-tardiness"])
def test_an_evaluation_limit_ends_a_run_with_its_best_and_repeats(objective):
    def remembers(request):
        seen = []
        try:
            while True:
                order = np.random.permutation(len(request.jobs))
                seen.append(request.evaluate(order))
                point = schedlab.check([job._asdict() for job in request.jobs], order, objective)
                assert seen[-1] in (point.cost, (point.completion, point.cost))
        except schedlab.LimitReached:
            print(len(seen), np.reshape(seen, (len(seen), -1))[:, -1].min())

    one, two = (run(remembers, out, objective=objective, evaluation_limit=200) for out in ["one", "two"])
    runs = one.runs
    best = runs.total if objective.startswith("total") else runs.fmax
    assert runs.log.tolist() == [f"200 {value}" for value in best]
    assert runs.evaluations.tolist() == [200, 200]
    assert set(runs.reason) == {"the evaluation limit was reached"}
    assert one.traces.drop(columns="elapsed_s").equals(two.traces.drop(columns="elapsed_s"))
    assert one.traces.evaluations.between(1, 200).all()


def test_orders_that_are_handed_in_count_once():
    def returns_its_best(request):
        twin = copy.deepcopy(request)
        return min((random.sample(range(len(twin.jobs)), len(twin.jobs)) for _ in range(30)), key=twin.evaluate)

    def only_yields(request):
        while True:
            yield random.sample(range(len(request.jobs)), len(request.jobs))

    for function, status in [(returns_its_best, "heuristic"), (only_yields, "limit")]:
        runs = run(function, evaluation_limit=30).runs
        assert (set(runs.status), set(runs.evaluations)) == ({status}, {30})


def test_evaluate_ends_a_run_at_its_time_limit():
    runs = run(at_random, time_limit=1, repetitions=1).runs
    assert runs.reason[0].startswith("the time limit was reached")
    assert runs.front_size[0] == 1


@pytest.mark.parametrize(
    ("order", "words"), [([0] * JOBS, "index 0 twice"), (range(1, JOBS + 1), "count from 0"), ([0.5], "whole numbers")]
)
def test_evaluate_names_a_faulty_order(order, words):
    assert words in run(lambda request: request.evaluate(order), repetitions=1).runs.reason[0]


def test_the_manuals_pymoo_ga_gives_schedules_under_a_short_limit():
    """pymoo imports SciPy on its first call, which takes longer than this limit."""
    manual = (Path(__file__).parents[2] / "docs/python.md").read_text()
    [code] = [block.split("```")[0] for block in manual.split("```python\n")[1:] if "from pymoo" in block]
    names = {"__name__": "__main__"}
    exec(code, names)
    assert run(names["genetic"], time_limit=0.25, repetitions=4).runs.front_size.tolist() == [1] * 4
    one, two = (run(names["genetic"], out, evaluation_limit=300).runs for out in ["one", "two"])
    assert one.evaluations.tolist() == [300, 300]
    assert one.lmax.tolist() == two.lmax.tolist()
