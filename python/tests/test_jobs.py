"""Jobs in every form give the same instance, or a ValueError that names the cause."""

import pickle
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import schedlab

ROWS = [(6, 1, 0), (0, 3, 2), (1, 5, 3)]
COLUMNS = {"due": [0, 2, 3], "release_times": [6, 0, 1], "p": [1, 3, 5]}
FORMS = {
    "tuples": lambda: ROWS,
    "lists": lambda: [list(row) for row in ROWS],
    "iterator": lambda: iter(ROWS),
    "dicts": lambda: [{"d": d, "r": r, "p": p} for r, p, d in ROWS],
    "named tuples": lambda: [schedlab.Job(*row) for row in ROWS],
    "columns": lambda: COLUMNS,
    "columns of arrays": lambda: {name: np.array(cells) for name, cells in COLUMNS.items()},
    "array": lambda: np.array(ROWS),
    "array by columns": lambda: np.asfortranarray(ROWS),
    "big-endian array": lambda: np.array(ROWS, dtype=">u2"),
    "float array": lambda: np.array(ROWS, dtype=float),
    "rows of an array": lambda: list(np.array(ROWS)),
    "record array": lambda: pd.DataFrame(COLUMNS).to_records(index=False),
    "pandas": lambda: pd.DataFrame(COLUMNS),
    "pandas without names": lambda: pd.DataFrame(ROWS),
    "nullable pandas": lambda: pd.DataFrame(COLUMNS).convert_dtypes(),
    "rows of a frame": lambda: [row for _, row in pd.DataFrame(COLUMNS).iterrows()],
    "rows of a frame by id": lambda: dict(pd.DataFrame(COLUMNS).iterrows()),
    "rows of a record array": lambda: list(pd.DataFrame(COLUMNS).to_records(index=False)),
    "columns of series": lambda: dict(pd.DataFrame(COLUMNS)),
    "columns of dicts": lambda: pd.DataFrame(COLUMNS).to_dict(),
    "polars": lambda: pl.DataFrame(COLUMNS),
    "polars of 128 bits": lambda: pl.DataFrame(COLUMNS).cast(pl.Int128),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_front(form):
    outcome = schedlab.solve(FORMS[form]())
    assert outcome.status == "optimal"
    assert [(point.cmax, point.lmax, point.order) for point in outcome.points] == [
        (9, 9, [1, 2, 0]),
        (10, 8, [2, 0, 1]),
    ]


@pytest.mark.parametrize(
    "jobs",
    [
        dict(zip("abc", ROWS, strict=True)),
        pd.DataFrame(COLUMNS, index=list("abc")),
        pd.DataFrame({**COLUMNS, "lot": list("abc")}).set_index("lot"),
        pd.DataFrame({**COLUMNS, "id": list("abc")}, index=[7, 8, 9]),
        pl.DataFrame({**COLUMNS, "job": list("abc")}),
    ],
)
def test_ids_are_kept(jobs):
    assert schedlab.solve(jobs).points[-1].ids == ["c", "a", "b"]


def test_an_index_that_is_a_column_of_the_jobs_is_read_as_one():
    assert schedlab.Instance(pd.DataFrame(COLUMNS).set_index("release_times")) == schedlab.Instance(ROWS)


def test_columns_pass_over_an_index():
    instance = schedlab.Instance(pd.DataFrame(ROWS, index=list("abc"), columns=list("xyz")), columns="r,p,d")
    assert ([job[:3] for job in instance], instance.ids) == (ROWS, ["a", "b", "c"])


def test_tuples_under_the_names_of_columns_are_columns_unless_they_could_be_jobs():
    assert schedlab.Instance({"r": (6, 0), "p": (1, 3), "d": (0, 2)}) == schedlab.Instance(ROWS[:2])
    with pytest.raises(ValueError, match="columns or jobs"):
        schedlab.Instance(dict(zip("PQR", ROWS, strict=True)))
    with pytest.raises(ValueError, match="columns or jobs"):
        schedlab.Instance(dict(zip(["release", "time", "due"], ROWS, strict=True)))
    with pytest.raises(ValueError, match="columns or jobs"):
        schedlab.Instance(dict(zip("abc", map(list, ROWS), strict=True)), columns="r,p,d")


def test_a_row_of_totals_is_warned_of():
    frame = pd.DataFrame(COLUMNS, index=list("abc"))
    frame.loc["Total"] = frame.sum()
    with pytest.warns(schedlab.ReadWarning, match="job 4.*Total.*row of totals"):
        schedlab.Instance(frame)


def test_a_decimal_comma_in_a_text_leaves_the_numbers_beside_it_alone():
    jobs = schedlab.Instance([(Decimal("2.345"), 1.234, "1,5"), (0, "2", 1.234)]).jobs
    assert [float(number) for job in jobs for number in job[:3]] == [2.345, 1.234, 1.5, 0, 2, 1.234]


def test_decimals_are_exact():
    rows = [(0, 0.1, 0), (0, 0.2, 0)]
    single = pl.DataFrame(rows, schema=dict.fromkeys("rpd", pl.Float32), orient="row")
    for jobs in [rows, np.array(rows), np.array(rows, dtype=np.float32), np.ma.array(rows, dtype=np.float32), single]:
        assert schedlab.solve(jobs).points[0].lmax == 0.3
    assert schedlab.solve([(0, Decimal("0.1"), 0), (0, Decimal("0.2"), 0)]).points[0].lmax == Decimal("0.3")
    assert schedlab.solve([(10**15, 0.01, 0)]).points[0].cmax == Decimal("1000000000000000.01")
    assert schedlab.solve([(0, 0.1 + 0.2, 0)], round=3).points[0].lmax == 0.3


@pytest.mark.parametrize(
    ("jobs", "words"),
    [
        ([], "no jobs"),
        ([(0, 1, 2), (0, -1, 2)], "job 2.*negative"),
        ([(0, 1, 2), (0, 1)], "job 2 has 2 values"),
        ([(0, 1, 2), 5], "job 2"),
        ([(0, 1, 2), (0, "soon", 2)], "job 2.*soon"),
        ([(0, 1, 2), (0, True, 2)], "job 2.*True"),
        ([(0, 1, 2), (0, float("nan"), 2)], "job 2"),
        ([(0, 1, 2), (0, float("inf"), 2)], "job 2"),
        ([(0, 1, 2), (10**30, 1, 2)], "job 2"),
        ([{"r": 0, "p": 1, "d": 2}, {"r": 0, "d": 2}], "job 2"),
        (np.array([(0, 1, 2), (2**64 - 1, 1, 2)], dtype=np.uint64), "job 2"),
        (np.ma.array(ROWS, mask=[(0, 0, 0), (0, 1, 0), (0, 0, 0)]), "job 2"),
        (np.zeros(3), "shape"),
        ({"r": [0, 1], "p": [1], "d": [1, 2]}, "'p' has 1 values"),
        (pd.DataFrame({"r": [0], "p": pd.to_timedelta([1], unit="h"), "d": [1]}), "job 1"),
        (pd.DataFrame({"relase": [0], "p": [1], "d": [1]}), "relase"),
        ({"p": pd.Series([1, 2]), "d": pd.Series([3, 4], index=[1, 0])}, "different indexes"),
        (None, "NoneType"),
    ],
)
def test_bad_jobs_are_named(jobs, words):
    with pytest.raises(ValueError, match=words):
        schedlab.solve(jobs)


def test_a_generated_instance_is_that_of_the_command(command):
    Path("jobs.csv").write_text(command("generate", "carlier", "--n", 30, "--seed", 4, "--set", "k=7"))
    [instance] = schedlab.read("jobs.csv")
    assert instance == schedlab.generate("carlier", n=30, seed=4, k=7) != schedlab.generate("carlier", n=30, seed=4)


def test_reading_warns_of_what_it_assumed():
    Path("jobs.txt").write_text("2\n0 1 2\n3 4 5\n")
    with pytest.warns(schedlab.ReadWarning, match="r p q"):
        assert schedlab.read("jobs.txt")[0].jobs[1] == schedlab.Job(3, 4, -5)
    with pytest.raises(FileNotFoundError):
        schedlab.read("missing.csv")


def test_the_reading_is_shown_without_a_warning(recwarn):
    Path("jobs.csv").write_text("r,duration,q\n0,3,2\n1,5,4\n")
    outcome = pickle.loads(pickle.dumps(schedlab.solve("jobs.csv")))
    assert outcome.instance.has_tails
    assert "p = duration" in outcome.instance.read_as
    assert "p = duration" in repr(outcome)
    assert "p = duration" in schedlab.Instance({"r": [0, 1], "duration": [3, 5], "d": [2, 4]}).read_as
    assert not recwarn


@pytest.mark.filterwarnings("ignore::schedlab.ReadWarning")
def test_a_sum_assumes_no_columns_and_its_advice_works():
    Path("jobs.txt").write_text("4 2 3\n1 5 4\n")
    with pytest.raises(ValueError, match='columns="p,w,d"'):
        schedlab.solve("jobs.txt", "total-weighted-tardiness")
    assert schedlab.solve("jobs.txt", "total-weighted-tardiness", columns="p,w,d").points[0].total == 4


def test_an_instance_pickles_whole():
    instance = schedlab.Instance([{"id": "x y", "r": 0.5, "p": 1, "d": 2, "w": 0.25, "k": 1}], start=3)
    copy = pickle.loads(pickle.dumps(instance))
    assert (copy.jobs, copy.ids, copy.start) == ([(0.5, 1, 2, 0.25, 1)], ["x y"], 3)


def test_classify_gives_the_areas_and_the_distance():
    found = schedlab.classify([(0, 2, 10), (5, 1, 6)])
    assert (found.distance, found.violations["short-inversions"]) == (4, [["1", "2"]])
    assert "short-inversions" in schedlab.classify([(0, 2, 6), (5, 1, 6)]).areas
