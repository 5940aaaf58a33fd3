"""Worst cases and counterexamples."""

import os
import random
import signal
import threading

import pytest

import schedlab


def by_due_date(request):
    return sorted(range(len(request.jobs)), key=lambda job: request.jobs[job].d)


def least_lmax(instance, algorithm="exact"):
    return schedlab.solve(instance, "lmax", algorithm=algorithm).points[0].lmax


def test_a_functions_worst_case_is_real_and_repeats():
    random.seed(5)
    case, again = (schedlab.worst(by_due_date, tries=5000, ranges={"p": (1, None)}) for _ in range(2))
    assert random.random() == random.Random(5).random()
    assert case.instance == again.instance
    assert all(job.p >= 1 for job in case.instance)
    order = by_due_date(case.instance)
    offset = max(job.d for job in case.instance)
    ratio = (schedlab.check(case.instance, order).lmax + offset) / (least_lmax(case.instance) + offset)
    assert case.ratio == pytest.approx(ratio)
    assert 1.8 < ratio < 2
    assert case.outcome.points[0].order == order


@pytest.mark.parametrize("objective", ["lmax", "lmax-cmax", "sumc-fmax", "total-weighted-completion"])
def test_two_solvers_are_compared_under_any_objective(objective):
    case = schedlab.worst(by_due_date, objective, against="exhaustive", tries=300, max_n=4)
    assert case.outcome.objective == objective
    assert not all(point in case.outcome.points for point in case.reference.points)


def test_a_built_in_algorithm_is_searched_by_name():
    assert 1.8 < schedlab.worst("schrage", tries=5000).ratio < 2
    with pytest.raises(ValueError, match="schrage"):
        schedlab.worst("shrage")


@pytest.mark.parametrize("solver", ["schrage", by_due_date])
def test_ctrl_c_keeps_the_worst_case_so_far(solver):
    threading.Timer(2, os.kill, [os.getpid(), signal.SIGINT]).start()
    case = schedlab.worst(solver, time_limit=600)
    assert case.was_interrupted
    assert case.ratio > 1


def test_a_faulty_function_ends_the_search_with_its_jobs():
    with pytest.raises(ZeroDivisionError) as raised:
        schedlab.worst(lambda request: 1 / 0, tries=10)
    assert "trying the jobs" in raised.value.__notes__[0]
    with pytest.raises((ValueError, RuntimeError), match="count from 0"):
        schedlab.worst(lambda request: range(1, len(request.jobs) + 1), tries=10)


def test_a_false_claim_gets_a_small_counterexample():
    def schrage_is_exact(instance):
        return least_lmax(instance, "schrage") == least_lmax(instance)

    def own(n, seed, longest):
        return [(random.randint(0, 20), random.randint(1, longest), random.randint(0, 30)) for _ in range(n)]

    for family, parameters in [(None, {}), ("carlier", {"k": 7}), (own, {"longest": 9})]:
        counterexample = schedlab.falsify(schrage_is_exact, family, **parameters)
        assert len(counterexample) <= 3
        assert not schrage_is_exact(counterexample)
        assert family is None or all(job.p >= 1 for job in counterexample)


def test_a_true_claim_says_how_much_was_tried(capsys):
    assert schedlab.falsify(lambda instance: least_lmax(instance) <= least_lmax(instance, "edd"), tries=200) is None
    assert "200" in capsys.readouterr().err
    with pytest.raises(ValueError, match="never tested"):
        schedlab.falsify(lambda instance: None, tries=20)
