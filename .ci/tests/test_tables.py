"""Other tools read our Parquet files, and we read theirs."""

import datetime
import decimal
import json

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest


@pytest.fixture
def quick(schedlab, tmp_path):
    schedlab("run", "quick")
    return tmp_path / "results" / "quick"


@pytest.mark.parametrize(
    ("table", "column"), [("instances", "family"), ("runs", "status"), ("points", "algorithm"), ("traces", "algorithm")]
)
def test_three_readers_filter_and_sort_alike(quick, table, column):
    path = quick / f"{table}.parquet"
    frame = pd.read_parquet(path)
    value = frame[column].iloc[-1]
    expected = sorted(frame[frame[column] == value].instance_id)
    assert 0 < len(expected) < len(frame)
    arrow = pq.read_table(path).filter(pc.field(column) == value).sort_by("instance_id")
    assert arrow["instance_id"].to_pylist() == expected
    assert pq.read_table(path, filters=[(column, "=", value)]).num_rows == len(expected)
    rows = duckdb.execute(f"select instance_id from '{path}' where {column} = ? order by 1", [value]).fetchall()
    assert [row[0] for row in rows] == expected


def test_a_newer_format_is_refused_and_left_alone(schedlab, quick):
    runs = pq.read_table(quick / "runs.parquet")
    assert runs.schema.metadata[b"format_version"] == b"3"
    pq.write_table(runs.replace_schema_metadata({"format_version": "4"}), quick / "runs.parquet")
    for command in [("report", quick), ("run", "quick"), ("merge", quick, "--out", "merged")]:
        assert "format version 4" in schedlab(*command, code=2)


def test_decimals_come_back_in_the_users_units(schedlab, tmp_path):
    (tmp_path / "jobs.csv").write_text("r,p,d\n0,0.1,0\n0,0.2,0\n")
    (tmp_path / "s.toml").write_text('algorithms = ["exact"]\n[[instances]]\nfiles = "jobs.csv"\n')
    schedlab("run", "s.toml")
    run = pd.read_parquet(tmp_path / "results/s/runs.parquet").iloc[0]
    assert (run.lmax, run.lmax_scaled) == (0.3, 3)


@pytest.mark.parametrize("kind", [pa.int8(), pa.uint16(), pa.float32(), pa.float64(), pa.decimal128(9, 2), pa.string()])
@pytest.mark.parametrize("compression", ["snappy", "zstd", "gzip"])
def test_jobs_are_read_from_parquet(schedlab, tmp_path, kind, compression):
    def column(*values):
        return pa.array([decimal.Decimal(value) for value in values]).cast(kind)

    ids = pa.array(["a", "b", "c"]).dictionary_encode()
    jobs = pa.table({"Job": ids, "r": column(6, 0, 1), "p": column(1, 3, 5), "Due date": column(0, 2, 3)})
    pq.write_table(jobs, tmp_path / "jobs.parquet", compression=compression)
    last = json.loads(schedlab("solve", "jobs.parquet", "--json"))["points"][-1]
    assert last == {"cmax": 10, "lmax": 8, "order": ["c", "a", "b"]}


def test_dates_in_parquet_are_refused_with_advice(schedlab, tmp_path):
    pq.write_table(pa.table({"p": [1], "due": [datetime.date(2026, 1, 2)]}), tmp_path / "jobs.parquet")
    assert "plain numbers" in schedlab("solve", "jobs.parquet", code=2)
