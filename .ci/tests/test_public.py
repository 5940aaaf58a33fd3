"""The published answers of the public instances, which are not part of this repository."""

import csv
import json
import os
from pathlib import Path

import pytest

PUBLIC = Path(os.environ.get("SCHEDLAB_PUBLIC", Path(__file__).parents[3] / "shared" / "public")).resolve()
pytestmark = pytest.mark.skipif(not PUBLIC.is_dir(), reason="set SCHEDLAB_PUBLIC to the public instances")


def answers(schedlab, file, *options):
    return [json.loads(line) for line in schedlab("solve", PUBLIC / file, "--json", *options).splitlines()]


@pytest.mark.parametrize(
    ("algorithm", "objective", "column"),
    [
        ("auto", "lmax-cmax", "optimum"),
        ("exact", "lmax", "optimum"),
        ("schrage", "lmax", "schrage"),
        ("preemptive", "lmax", "preemptive"),
    ],
)
def test_rpq_files_give_the_expected_values(schedlab, algorithm, objective, column):
    rows = list(csv.DictReader((PUBLIC / "expected.tsv").read_text().splitlines(), delimiter="\t"))
    assert rows
    for file in {row["file"] for row in rows}:
        expected = [row for row in rows if row["file"] == file]
        found = answers(schedlab, file, "--algorithm", algorithm, "--objective", objective)
        for row, answer in zip(expected, found, strict=True):
            assert row["instance"] in ("-", answer["instance"])
            value = answer["lower_bound"] if column == "preemptive" else answer["points"][-1]["lmax"]
            assert value == int(row[column]), row
            assert (answer["status"] == "optimal") == (column == "optimum")


@pytest.mark.parametrize(("name", "bound"), [("ft06", 52), ("ft10", 808), ("orb07", 355), ("ta01", 1168)])
def test_job_shops_give_their_one_machine_bound(schedlab, name, bound):
    found = answers(schedlab, f"jobshop/{name}", "--objective", "lmax")
    assert {answer["status"] for answer in found} == {"optimal"}
    assert max(answer["points"][0]["lmax"] for answer in found) == bound


TARDINESS = ("--objective", "total-weighted-tardiness")


def published(name):
    return [int(word) for word in (PUBLIC / "weighted-tardiness" / name).read_text().split() if word.isdigit()]


@pytest.mark.parametrize(("jobs", "values"), [(40, "wtopt40.txt"), (50, "wtopt50.txt"), (100, "wtbest100b.txt")])
def test_the_or_library_gives_its_published_optima(schedlab, jobs, values):
    found = answers(
        schedlab, f"weighted-tardiness/wt{jobs}.txt", "--layout", "or-library", "--jobs", str(jobs), *TARDINESS
    )
    assert {answer["status"] for answer in found} == {"optimal"}
    assert [answer["points"][0]["total"] for answer in found] == published(values)


def test_a_course_file_gives_the_optima_that_it_states(schedlab):
    file = "weighted-tardiness/witi.data.txt"
    words = (PUBLIC / file).read_text().split()
    stated = [int(words[place + 1]) for place, word in enumerate(words) if word == "opt:"]
    found = answers(schedlab, file, "--columns", "p,w,d", *TARDINESS)
    assert stated
    assert [(answer["status"], answer["points"][0]["total"]) for answer in found] == [
        ("optimal", one) for one in stated
    ]
