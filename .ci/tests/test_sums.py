"""`exact` and CP-SAT prove the same sums, on more jobs than `exhaustive` takes."""

import json
from pathlib import Path

import pandas as pd

CPSAT = Path(__file__).parents[2] / "scripts" / "cpsat.py"

# Sparse releases and loose due dates, because CP-SAT proves little else at these sizes.
INSTANCES = """[
    {family = "arriving", n = 24, alpha = 3, objective = "total-completion"},
    {family = "arriving", n = 24, alpha = 3, objective = "total-weighted-completion"},
    {family = "arriving", n = 24, alpha = 2.5, beta = 0.02, objective = "total-tardiness"},
    {family = "arriving", n = 24, alpha = 2.5, beta = 0.02, p_max = 100000, objective = "total-weighted-tardiness"},
    {family = "arriving", n = 30, alpha = 0.8, beta = 0.1, objective = "tardy-jobs"},
    {family = "arriving", n = 30, alpha = 0.8, beta = 0.1, objective = "weighted-tardy-jobs"},
]"""


def test_cp_sat_proves_the_same_sums(schedlab, tmp_path):
    command = json.dumps(["python3", str(CPSAT)])
    (tmp_path / "s.toml").write_text(f"""
        repetitions = 3
        time_limit = 120
        algorithms = ["peer", "exact"]
        instances = {INSTANCES}
        solvers = [{{name = "peer", command = {command}, persistent = true}}]
    """)
    schedlab("run", "s.toml")
    runs = pd.read_parquet(tmp_path / "results/s/runs.parquet")
    peer, ours = (runs[runs.algorithm == name].set_index("instance_id") for name in ["peer", "exact"])
    assert len(ours) == 18
    assert set(peer.claim) == set(ours.status) == {"optimal"}
    assert peer.total.to_dict() == ours.total.to_dict()
    assert (ours.total > 0).sum() >= 15
