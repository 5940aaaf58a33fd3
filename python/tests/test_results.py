"""Results as frames, as tables and in a notebook."""

import importlib.util
import pickle
from pathlib import Path

import pytest

import schedlab

STUDY = {"objective": "lmax", "algorithms": ["edd", "exact"], "repetitions": 4}


def run(*sizes, **options):
    return schedlab.run({**STUDY, "instances": [{"family": "carlier", "n": sizes}]}, "out", **options)


def test_a_notebook_shows_the_summary_and_figures():
    page = run(10, 20)._repr_html_()
    assert all(part in page for part in ["<table", "<li>", "<svg", "report.html"])


@pytest.mark.parametrize("has_pyarrow", [True, False])
def test_integers_keep_every_digit_beside_nulls(has_pyarrow, monkeypatch):
    find_spec = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda name: (has_pyarrow or name != "pyarrow") and find_spec(name)
    )
    Path("jobs.csv").write_text("r,p,d\n0,9007199254740995,0\n")
    study = {**STUDY, "instances": [{"files": "jobs.csv"}]}
    runs = schedlab.run(study, solvers={"mine": lambda _: {"status": "not_applicable"}}).runs
    assert runs.lmax.dropna().tolist() == [9007199254740995] * 2
    assert runs.lmax.dtype == "Int64"


@pytest.mark.parametrize("frames", ["pandas", "polars", "dict"])
def test_a_later_run_does_not_change_results(frames):
    findings = run(10).findings
    earlier = schedlab.Results("out", frames)
    assert len(earlier.instances["n"]) == 4
    assert run(10, 20).findings != findings
    for results in [earlier, pickle.loads(pickle.dumps(earlier))]:
        assert set(results.runs["instance_id"]) == set(results.instances["instance_id"])
        assert results.findings == findings


def test_a_table_is_that_of_the_command(command):
    results = run(10, 20)
    table = results.table(rows="n", columns="algorithm", value="gap")
    assert table.n.tolist() == [10, 20]
    assert table.edd.tolist() == results.runs.query("algorithm == 'edd'").groupby("n").gap.mean().tolist()
    assert results.table("n", where={"n": [20]}, statistic="most").n.tolist() == [20]
    assert results.table("n", format="latex") == command("table", "out", "--rows", "n", "--format", "latex")
    with pytest.raises(ValueError, match="relative_gap"):
        results.table(value="relativ_gap")


def test_a_forked_process_runs_a_study_after_its_parent_has(script):
    finished = script("""
import multiprocessing
import schedlab

def gaps(folder):
    study = {"algorithms": ["schrage", "exact"], "instances": [{"family": "carlier", "n": 10}], "repetitions": 9}
    return str(schedlab.run(study, folder).table(rows="n", value="gap"))

expected = gaps("parent")
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.apply_async(gaps, ["child"]).get(timeout=120) == expected
print("same")
""")
    assert finished.stdout.endswith("same\n")
