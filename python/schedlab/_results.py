"""The tables and findings of a study, as frames and in a notebook."""

import contextlib
import html
import importlib
import importlib.util
import io
import json
import os
import tempfile
import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, TypeAlias

from . import _core
from ._keys import as_json

Frames: TypeAlias = Literal["pandas", "polars", "dict"]
Columns: TypeAlias = dict[str, list[Any]]

TABLES = ("instances", "runs", "points", "traces")
# A run puts its four tables in place one after the other, in less time than this.
SECONDS_OF_REPLACING = 0.25


class Snapshot:
    """The four files of one study as they were at one moment, whatever runs in their folder later."""

    def __init__(self, folder: Path) -> None:
        self.name = folder.name
        paths = [folder / f"{table}.parquet" for table in TABLES]
        while True:
            before = list(map(stamp, paths))
            self.files = {path.stem: path.read_bytes() for path in paths if path.exists()}
            if (folder / ".schedlab" / "stale").exists():
                time.sleep(SECONDS_OF_REPLACING)
            if list(map(stamp, paths)) == before:
                break

    @contextlib.contextmanager
    def on_disk(self, *tables: str) -> Iterator[Path]:
        """A private folder with these tables, or with all, for the compiled code to read."""
        with tempfile.TemporaryDirectory(prefix="schedlab-") as scratch:
            for table in tables or self.files:
                Path(scratch, f"{table}.parquet").write_bytes(self.file(table).getvalue())
            yield Path(scratch)

    def file(self, table: str) -> io.BytesIO:
        if table not in self.files:
            raise FileNotFoundError(f"the results of {self.name} have no {table}.parquet")
        return io.BytesIO(self.files[table])

    def columns(self, table: str) -> Columns:
        with self.on_disk(table) as folder:
            return _core.read_table(folder / f"{table}.parquet")


def stamp(path: Path) -> tuple[int, int] | None:
    with contextlib.suppress(FileNotFoundError):
        facts = path.stat()
        return (facts.st_ino, facts.st_mtime_ns)
    return None


class Results:
    """The tables and findings in a results folder, as they are when this is made. A notebook shows their summary.

    The tables are pandas frames if pandas is installed, else Polars frames, else dicts of lists; `frames` chooses.
    """

    def __init__(self, folder: str | os.PathLike[str], frames: Frames | None = None) -> None:
        self.folder = Path(folder).absolute()
        self.frames = chosen_frames(frames)
        # `paper` stands for several studies, each in a folder of its own.
        is_single = (self.folder / "runs.parquet").exists()
        parts = [self.folder] if is_single else sorted(file.parent for file in self.folder.glob("*/runs.parquet"))
        if not parts:
            raise ValueError(f"{folder} holds no results: it has no runs.parquet")
        self._parts = [Snapshot(part) for part in parts]

    @cached_property
    def instances(self) -> Any:
        """A row for each instance."""
        return self._frame("instances")

    @cached_property
    def runs(self) -> Any:
        """A row for each run of an algorithm on an instance."""
        return self._frame("runs")

    @cached_property
    def points(self) -> Any:
        """A row for each point of each run's front."""
        return self._frame("points")

    @cached_property
    def traces(self) -> Any:
        """A row for each improvement of each run."""
        return self._frame("traces")

    @cached_property
    def findings(self) -> list[str]:
        """The report's findings, one sentence each."""
        findings = []
        for part in self._parts:
            with part.on_disk() as folder:
                findings += _core.findings(folder)
        return findings

    @property
    def report(self) -> Path:
        """The report, to be opened in a browser."""
        return self.folder / "report.html"

    def table(
        self,
        rows: str | Sequence[str] = ("family", "n"),
        columns: str | Sequence[str] = "algorithm",
        value: str | Sequence[str] = "gap",
        *,
        statistic: str | Sequence[str] = (),
        where: str | Sequence[str] | Mapping[str, Any] = (),
        format: Literal["text", "csv", "markdown", "latex", "html"] | None = None,
        rename: Mapping[str, str] | None = None,
        decimals: int | None = None,
        title: str | None = None,
    ) -> Any:
        """The table that papers print: settings down the side, algorithms across, and measures in the cells.

        The arguments are the flags of `schedlab table`; `where` may also be a dict such as `{"n": [20, 50]}`.
        The result is a frame with the columns and the unrounded numbers of that command's CSV. With `format` it is
        a text, to which `rename`, `decimals` and `title` apply.

        Raises ValueError, with the nearest right name, for an unknown column.
        """
        if len(self._parts) > 1:
            names = ", ".join(part.name for part in self._parts)
            raise ValueError(f"a table is of one study; open one of these folders below {self.folder}: {names}")
        request = {
            "rows": rows,
            "columns": columns,
            "value": value,
            "statistic": statistic,
            "where": where,
            "rename": rename or {},
            "decimals": decimals,
            "title": title,
        }
        with self._parts[0].on_disk() as folder:
            text, remarks = _core.table(folder, as_json(request), format)
        for remark in remarks:
            warnings.warn(remark, RuntimeWarning, stacklevel=2)
        if format is not None:
            return text
        header, lines = json.loads(text)
        return frame_of({name: [line[place] for line in lines] for place, name in enumerate(header)}, self.frames)

    def _frame(self, table: str) -> Any:
        if len(self._parts) > 1:
            return frame_of(stacked(self._parts, table), self.frames)
        [part] = self._parts
        if self.frames == "polars":
            return importlib.import_module("polars").read_parquet(part.file(table))
        if self.frames == "pandas" and importlib.util.find_spec("pyarrow"):
            return read_with_pyarrow(part.file(table))
        return frame_of(part.columns(table), self.frames)

    def __repr__(self) -> str:
        return "\n".join([f"Results in {self.folder}", *(f"- {finding}" for finding in self.findings)])

    def _repr_html_(self) -> str:
        pieces = []
        for part in self._parts:
            if len(self._parts) > 1:
                pieces.append(f"<h3>{html.escape(part.name)}</h3>")
            with part.on_disk() as folder:
                pieces.append(_core.notebook(folder))
        return "".join(pieces) + f"<p>The whole report is <code>{html.escape(str(self.report))}</code>.</p>"


def read_with_pyarrow(file: io.BytesIO) -> Any:
    """pandas would turn integers with nulls among them into floats, and so lose digits."""
    pyarrow = importlib.import_module("pyarrow")
    nullable = {pyarrow.int64(): importlib.import_module("pandas").Int64Dtype()}
    table = importlib.import_module("pyarrow.parquet").ParquetFile(file).read()
    frame = table.to_pandas()
    for name, column in zip(table.column_names, table.columns, strict=True):
        if column.null_count and pyarrow.types.is_integer(column.type):
            frame[name] = column.cast(pyarrow.int64()).to_pandas(types_mapper=nullable.get).array
    return frame


def frame_of(columns: Columns, frames: Frames) -> Any:
    if frames == "dict":
        return columns
    library = importlib.import_module(frames)
    if frames == "polars":
        return library.DataFrame(columns, strict=False)

    def typed(cells: list[Any]) -> Any:
        return library.array(cells, dtype="Int64") if set(map(type, cells)) == {int, type(None)} else cells

    return library.DataFrame({name: typed(cells) for name, cells in columns.items()})


def stacked(parts: list[Snapshot], name: str) -> Columns:
    """The rows of all parts, with the column `study` to tell them apart."""
    tables = [part.columns(name) for part in parts]
    for part, table in zip(parts, tables, strict=True):
        table["study"] = [part.name] * len(table["instance_id"])
    names = dict.fromkeys(name for table in tables for name in table)
    return {
        name: [cell for table in tables for cell in table.get(name, [None] * len(table["study"]))] for name in names
    }


def chosen_frames(wanted: Frames | None) -> Frames:
    libraries: tuple[Frames, ...] = ("pandas", "polars")
    if wanted is None:
        return next((library for library in libraries if importlib.util.find_spec(library)), "dict")
    if wanted not in (*libraries, "dict"):
        raise ValueError(f"`frames` must be pandas, polars or dict, not {wanted!r}")
    if wanted != "dict":
        importlib.import_module(wanted)
    return wanted
