"""Prints the figures of docs/performance.md from the results folders of the studies in benchmarks/."""

import sys
from pathlib import Path
from statistics import geometric_mean

import pandas as pd


def beside_peer(runs: pd.DataFrame) -> None:
    ours, peer = (runs[runs.algorithm == name].set_index("instance_id") for name in ["exact", "cp-sat"])
    proved, claimed = ours.status == "optimal", peer.claim == "optimal"
    print(f"exact proved {proved.sum()} of {len(ours)} and CP-SAT {claimed.sum()}, {(claimed & ~proved).sum()} alone")
    print(f"contradictions: {runs.contradiction.notna().sum()}")
    ratios = (peer.reported_s / ours.wall_s)[proved & claimed]
    print(f"where both proved, exact is {geometric_mean(ratios):.0f} times faster, and at least {ratios.min():.1f}")
    print(f"slowest run of exact: {ours.wall_s.max():.4f} s")


def beside_schrage(runs: pd.DataFrame) -> None:
    times = runs.pivot(index=["n", "instance_id"], columns="algorithm", values="wall_s")
    print((times.exact / times.schrage).groupby("n").agg(["median", "max"]).round(1).to_string())


def tail(runs: pd.DataFrame, by: str) -> None:
    exact = runs[runs.algorithm == "exact"]
    exact = exact.assign(
        proved=exact.status == "optimal", setting=exact.instance_id.str.replace(r":rep=\d+", "", regex=True)
    )
    groups = exact.groupby(by, sort=False)
    print(
        groups.agg(
            runs=("n", "size"), proved=("proved", "sum"), median_s=("wall_s", "median"), worst_s=("wall_s", "max")
        )
        .round(5)
        .to_string()
    )


def main() -> None:
    for folder in map(Path, sys.argv[1:]):
        runs = pd.read_parquet(folder / "runs.parquet")
        algorithms = set(runs.algorithm)
        print(f"\n{folder.name}: {runs.wall_s.sum():.2f} s in {len(runs)} runs")
        if "cp-sat" in algorithms:
            beside_peer(runs)
            continue
        if "schrage" in algorithms:
            beside_schrage(runs)
        tail(runs, "setting" if runs.family.nunique() > 1 else "n")


if __name__ == "__main__":
    main()
