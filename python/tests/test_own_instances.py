"""Families and instances of the user's own, in a study."""

import os
import random
import time
from decimal import Decimal

import numpy as np
import pytest

import schedlab

STUDY = {"objective": "lmax", "algorithms": ["exact"]}


def tight(n, seed, tau=0.5):
    draw = random.Random(seed)
    return [(draw.randint(0, 50), draw.randint(1, 20), round(tau * draw.randint(0, 100), 1)) for _ in range(n)]


def test_a_function_is_a_family_whose_parameters_are_columns(command):
    study = {**STUDY, "repetitions": 2, "instances": [{"family": "tight", "n": [5, 8], "tau": [0.2, 1.0]}]}
    results = schedlab.run(study, "out", families={"tight": tight})
    instances = results.instances
    assert (len(instances), set(instances.family), set(instances.tau)) == (8, {"tight"}, {0.2, 1.0})
    optima = [schedlab.solve(tight(row.n, row.seed, row.tau), "lmax").points[0].lmax for row in instances.itertuples()]
    assert results.runs.lmax.tolist() == optima
    assert "The result is the same" in command("replay", "out", instances.instance_id[0], "exact")


@pytest.mark.parametrize(
    ("family", "words"),
    [
        (lambda n, seed: 1 / 0, "ZeroDivisionError"),
        (lambda n, seed: [(0, -1, 0)] * n, "negative"),
        (lambda n, seed: [(0, os.getpid(), 0)] * n, "other jobs"),
        (lambda n, seed: os._exit(3), "exit"),
    ],
)
def test_a_faulty_family_is_named_and_costs_no_stored_row(family, words):
    study = {**STUDY, "instances": [{"family": "mine", "n": 5}]}
    schedlab.run(study, "out", families={"mine": tight})
    with pytest.raises((ValueError, RuntimeError), match=f"(?s)mine.*{words}"):
        schedlab.run(study, "out", families={"mine": family})
    assert len(schedlab.Results("out").runs) == 1


def test_a_family_that_hangs_is_ended_at_its_time_limit():
    study = {**STUDY, "instances": [{"family": "mine", "n": 5}], "generators": [{"name": "mine", "time_limit": 0.5}]}
    with pytest.raises((ValueError, RuntimeError), match="time_limit"):
        schedlab.run(study, families={"mine": lambda n, seed: time.sleep(600)})


@pytest.mark.filterwarnings("ignore:jobs whose k is empty")
def test_a_study_takes_instances_in_any_form():
    instances = [
        schedlab.generate("carlier", 9, seed=1),
        schedlab.generate("carlier", 9, seed=2),
        tight(6, 1),
        np.array([(6, 1, 0), (0, 3, 2)]),
        {"r": [0, 1], "p": [Decimal("0.00000001"), 2], "d": [0, 0]},
        {"a": (6, 1, 0), "b": (0, 3, 2)},
        schedlab.Instance(
            [{"id": 'x "y"', "r": 0, "p": 2, "d": 1, "k": 1}, {"id": "z", "r": 0, "p": 1, "d": 0}], start=7
        ),
    ]
    results = schedlab.run({**STUDY, "instances": instances})
    assert results.runs.lmax.tolist() == [float(schedlab.solve(jobs, "lmax").points[0].lmax) for jobs in instances]
    assert results.instances.instance_id.is_unique


def test_labels_keep_lists_of_instances_apart():
    tables = [
        {"inline": [tight(5, 1), tight(5, 2)], "label": "training"},
        {"inline": {"a": tight(5, 3)}, "label": "test"},
    ]
    assert schedlab.run({**STUDY, "instances": tables}).instances.family.tolist() == ["training", "training", "test"]
    with pytest.raises(ValueError, match="instance 2: job 1"):
        schedlab.run({**STUDY, "instances": [tight(5, 1), [(0, -1, 0)]]})
