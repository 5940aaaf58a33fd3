"""Fails unless two results folders hold the same rows, times aside."""

import sys

import pandas as pd

for table in ["instances", "runs", "points"]:
    first, second = (
        pd.read_parquet(f"{folder}/{table}.parquet").drop(columns=["wall_s", "cpu_s"], errors="ignore")
        for folder in sys.argv[1:]
    )
    assert len(first) > 0
    pd.testing.assert_frame_equal(first, second)
