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
