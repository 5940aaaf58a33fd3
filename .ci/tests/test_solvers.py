"""The solvers in scripts/ agree with the built-in algorithms, and the memory of a Python program is measured."""

import json
import os
from pathlib import Path

import pandas as pd
import pytest

SCRIPTS = Path(__file__).parents[2] / "scripts"


def fronts(schedlab, tmp_path, script, algorithm, tables):
    solver = f'[[solvers]]\nname = "peer"\ncommand = ["python3", {json.dumps(str(SCRIPTS / script))}]\n'
    (tmp_path / "s.toml").write_text(f'repetitions = 3\nalgorithms = ["peer", "{algorithm}"]\n{tables}\n{solver}')
    schedlab("run", "s.toml")
    points = pd.read_parquet(tmp_path / "results/s/points.parquet")
    points.loc[points.instance_id.str.contains(":lmax"), "cmax"] = 0
    return [
        points[points.algorithm == name][["instance_id", "cmax", "lmax"]].values.tolist()
        for name in ["peer", algorithm]
    ]


def test_the_example_is_schrages_rule(schedlab, tmp_path):
    peer, ours = fronts(
        schedlab, tmp_path, "example_solver.py", "schrage", 'instances = [{family = "carlier", n = 30}]'
    )
    assert len(ours) == 3
    assert peer == ours


def test_cp_sat_finds_the_same_optima_and_fronts(schedlab, tmp_path):
    (tmp_path / "zeros.csv").write_text("r,p,d\n-3,9,6\n0,0,-1\n2,0,2\n2,1,4\n")
    tables = """instances = [
        {family = "long-short", n = 20}, {family = "carlier", n = 30, objective = "lmax"}, {files = "zeros.csv"},
    ]"""
    peer, ours = fronts(schedlab, tmp_path, "cpsat.py", "exact", tables)
    assert len(ours) > 10
    assert peer == ours
    runs = pd.read_parquet(tmp_path / "results/s/runs.parquet").query("algorithm == 'peer'")
    assert set(zip(runs.status, runs.claim, strict=True)) == {("heuristic", "optimal")}


def test_the_manuals_persistent_solver_is_the_edd_rule(schedlab, tmp_path):
    manual = (SCRIPTS.parent / "docs/your-own-solver.md").read_text()
    (tmp_path / "mine.py").write_text(manual.split("```python\n")[1].split("```")[0])
    (tmp_path / "jobs.csv").write_text("r,p,d\n6,1,0\n0,3,7\n1,5,3\n")
    (tmp_path / "s.toml").write_text("""
        algorithms = ["mine", "edd"]
        instances = [{files = "jobs.csv", repetitions = 5}]
        solvers = [{name = "mine", command = ["python3", "mine.py"], persistent = true}]
    """)
    schedlab("run", "s.toml")
    runs = pd.read_parquet(tmp_path / "results/s/runs.parquet")
    assert list(runs.lmax) == [9] * 10


def run_within_100_mib(schedlab, tmp_path, work):
    (tmp_path / "mine.py").write_text(f"import os, subprocess, time\n{work}\nprint('{{\"order\": [0]}}')")
    (tmp_path / "s.toml").write_text("""
        algorithms = ["mine"]
        memory_limit = 100
        instances = [{family = "carlier", n = 1}]
        solvers = [{name = "mine", command = ["python3", "mine.py"]}]
    """)
    schedlab("run", "s.toml")
    return pd.read_parquet(tmp_path / "results/s/runs.parquet").iloc[0]


def test_a_solver_that_launches_helpers_is_counted_once(schedlab, tmp_path):
    work = "held = b'x' * (60 << 20)\nfor _ in range(1000): subprocess.run(['true'])"
    run = run_within_100_mib(schedlab, tmp_path, work)
    assert run.status == "heuristic"
    assert run.peak_bytes > 60 << 20


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can join groups")
def test_the_memory_limit_binds_a_user_in_many_groups(schedlab, tmp_path):
    work = "os.setgroups(range(10**9, 10**9 + 450))\nheld = b'x' * (200 << 20)\ntime.sleep(30)"
    assert run_within_100_mib(schedlab, tmp_path, work).reason == "the memory limit was reached"
