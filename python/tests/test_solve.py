"""`solve`, `check` and their outcomes."""

import doctest
import itertools
import json
import os
import pickle
import random
import signal
import threading
from xml.etree import ElementTree

import pytest

import schedlab

ROWS = [(6, 1, 0), (0, 3, 2), (1, 5, 3)]


def front_of_all_orders(jobs):
    values = set()
    for order in itertools.permutations(jobs):
        end = min(r for r, _, _ in jobs)
        ends = [end := max(end, r) + p for r, p, _ in order]
        values.add((ends[-1], max(end - d for end, (_, _, d) in zip(ends, order, strict=True))))
    return sorted(v for v in values if not any(w != v and w[0] <= v[0] and w[1] <= v[1] for w in values))


def test_fronts_are_those_of_all_orders():
    draw = random.Random(1).randint
    for _ in range(200):
        jobs = [(draw(-5, 9), draw(0, 6), draw(-5, 15)) for _ in range(draw(1, 5))]
        points = schedlab.solve(jobs).points
        assert [(point.cmax, point.lmax) for point in points] == front_of_all_orders(jobs), jobs
        assert [schedlab.check(jobs, point.order) for point in points] == points


def test_a_sum_has_a_total_and_no_lmax():
    draw = random.Random(2).randint
    for _ in range(50):
        jobs = [schedlab.Job(draw(0, 9), draw(0, 6), draw(-5, 15), draw(0, 8) / 2) for _ in range(draw(1, 5))]
        totals = []
        for order in itertools.permutations(jobs):
            end = 0
            totals.append(sum(job.w * max(0, (end := max(end, job.r) + job.p) - job.d) for job in order))
        outcome = schedlab.solve(jobs, "total-weighted-tardiness")
        [point] = outcome.points
        assert point.total == outcome.lower_bound == min(totals), jobs
    assert "total=" in repr(point)
    assert not hasattr(point, "lmax")
    assert outcome.gantt().startswith("<svg")


def test_a_metaheuristic_takes_parameters_and_an_evaluation_limit():
    instance = schedlab.generate("carlier", 40)
    outcome = schedlab.solve(instance, algorithm="anneal", parameters={"start": "random"}, evaluation_limit=100)
    assert (outcome.status, outcome.evaluations) == ("limit", 100)
    with pytest.raises(ValueError, match="strat"):
        schedlab.solve(instance, algorithm="anneal", parameters={"strat": "random"})


def test_the_packages_example_holds():
    assert doctest.testmod(schedlab) == (0, 4)


def test_sums_have_their_own_names():
    jobs = [{"r": 0, "p": 1, "d": 0, "w": 0.5}, {"r": 0, "p": 2, "d": 0, "w": 3}]
    points = schedlab.solve(jobs, "sumc-fmax", cost="weighted-completion").points
    assert [(point.sumc, point.fmax) for point in points] == [(4, 9), (5, 6)]
    with pytest.raises(AttributeError, match="sumc and fmax"):
        _ = points[0].lmax


def test_a_seed_and_a_work_limit_repeat_a_run():
    instance = schedlab.generate("shifts", n=60)
    first, again, other = (
        schedlab.solve(instance, "lmax", algorithm="anneal", work_limit=50_000, seed=seed) for seed in [1, 1, 2]
    )
    assert first == again != other


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"algorithm": "exakt"}, "did you mean `exact`"),
        ({"objective": "lmx"}, "lmax"),
        ({"cost": "tardiness"}, "sumc-fmax"),
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"work_limit": -1}, "work_limit"),
        ({"seed": 2**64}, "seed"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        schedlab.solve(ROWS, **arguments)


def test_a_pickled_outcome_still_draws_and_certifies():
    outcome = schedlab.solve(dict(zip(["<a>", "b", "c"], ROWS, strict=True)))
    copy = pickle.loads(pickle.dumps(outcome))
    assert copy == outcome
    assert "<a>" in "".join(ElementTree.fromstring(copy._repr_svg_()).itertext())
    assert schedlab.check(copy.instance, copy.certificate())


def test_a_certificate_proves_nothing_of_other_jobs():
    certificate = schedlab.solve(ROWS).certificate()
    assert schedlab.check(ROWS, json.loads(certificate))
    assert not schedlab.check([(5, 1, 0), *ROWS[1:]], certificate)
    with pytest.raises(ValueError, match="certificate"):
        schedlab.check(ROWS, certificate[:40])
    with pytest.raises(ValueError, match="twice"):
        schedlab.check(ROWS, [0, 0, 1])


def test_ctrl_c_stops_a_solve_that_leaves_other_threads_running():
    instance = schedlab.generate("shifts", n=400)
    # If the solve held the GIL, the timer could not fire and this test would hang.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as raised:
        schedlab.solve(instance, "sumc-fmax", algorithm="nsga2", time_limit=3600)
    assert raised.traceback[-1].name == "solve"


def test_a_point_that_an_earlier_release_pickled_keeps_its_names():
    point = schedlab.solve([(0, 2, 1)]).points[0]
    state = {key: value for key, value in vars(point).items() if key != "_names"} | {"_is_sum": False}
    restored = schedlab.Point.__new__(schedlab.Point)
    restored.__setstate__(state)
    assert (restored.cmax, restored.lmax) == (2, 1)
