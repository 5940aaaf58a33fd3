"""Takes lists, dicts, arrays and frames apart into columns. What the columns mean is the compiled reader's business.

NumPy, pandas and Polars are never imported here: whoever passes one of their objects has done that.
"""

import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, TypeAlias

from . import _core
from ._core import column_symbol

# A sequence of cells, or the bytes of an array with the name of its type.
Cells: TypeAlias = Sequence[Any] | tuple[str, bytes]
# Its name, if it has one, and its cells.
Column: TypeAlias = tuple[str | None, Cells]


def columns_of(jobs: Any, listed: str | None) -> tuple[list[Column], str | None]:
    """The columns, and what they hold if that is not told by their names. `listed` is the user's word on that."""
    labels: Cells | None = None
    if isinstance(jobs, Mapping) and jobs:
        jobs = aligned(jobs)
    if is_instance(jobs, "pandas", "DataFrame"):
        columns, labels = of_pandas(jobs, is_listed=listed is not None)
    elif is_keyed_by_job(jobs, listed):
        columns = of_rows(list(jobs.values()))
        labels = list(jobs)
    else:
        columns = of_unlabelled(jobs)
    if labels is None:
        return columns, listed
    if listed is None and all(name is None for name, _ in columns):
        listed = "r,p,d"
    names = names_in(listed) if listed is not None else [name or "" for name, _ in columns]
    if "id" in map(column_symbol, names):
        return columns, listed
    has_names = any(name is not None for name, _ in columns)
    return [("id" if has_names else None, labels), *columns], listed and f"id,{listed}"


def is_header(keys: Iterable[Any]) -> bool:
    return _core.is_header([str(key) for key in keys])


def aligned(table: Mapping[Any, Any]) -> Any:
    """Columns whose cells have labels of their own, as a frame or as a dict of jobs. Anything else stays as it is."""
    values = list(table.values())
    if all(isinstance(value, Mapping) for value in values):
        # The form of pandas' to_dict() has a dict for each column.
        if is_header(table) and not any(map(is_header, values)):
            labels = dict.fromkeys(label for value in values for label in value)
            return {label: {name: cells.get(label) for name, cells in table.items()} for label in labels}
        return table
    indexes = [value.index for value in values if is_instance(value, "pandas", "Series")]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise ValueError("these Series have different indexes; make a DataFrame of them, which aligns them")
    if len(indexes) < len(values):
        return table
    frame = sys.modules["pandas"].DataFrame(table)
    return frame.T if is_header(frame.index) and not is_header(table) else frame


def is_keyed_by_job(jobs: Any, listed: str | None) -> bool:
    """A dict of dicts holds jobs under their ids, and so does a dict of tuples whose keys are not a table's header."""
    if not isinstance(jobs, Mapping) or not jobs:
        return False
    values = jobs.values()
    if all(isinstance(value, Mapping) for value in values):
        return True
    width = len(names_in(listed or "r,p,d"))
    could_be_jobs = all(is_vector(value) and len(value) == width for value in values)
    are_tuples = all(isinstance(value, tuple) for value in values)
    has_header = is_header(jobs)
    if could_be_jobs and are_tuples and has_header:
        raise ValueError("these tuples could be columns or jobs; give each column as a list, or each job as a dict")
    if could_be_jobs and not are_tuples and not has_header and listed is not None:
        raise ValueError("these values could be columns or jobs; name the columns r, p and d, or give jobs as tuples")
    return are_tuples and not has_header


def names_in(listed: str) -> list[str]:
    return re.split("[, ]+", listed)


def of_unlabelled(jobs: Any) -> list[Column]:
    if not isinstance(jobs, (list, tuple)):
        if is_instance(jobs, "polars", "DataFrame"):
            return [(series.name, cells_of(series)) for series in jobs.get_columns()]
        if is_instance(jobs, "numpy", "ndarray"):
            return of_array(jobs)
        if isinstance(jobs, Mapping):
            return of_mapping(jobs)
        if not isinstance(jobs, Iterable) or isinstance(jobs, (set, frozenset, bytes)):
            raise ValueError(f"the jobs must be a list, a dict, an array or a frame, not {type(jobs).__name__}")
        jobs = list(jobs)
    return of_rows(jobs)


def is_instance(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def of_rows(rows: Sequence[Any]) -> list[Column]:
    if not rows:
        raise ValueError("the instance has no jobs")
    types = set(map(type, rows))
    if types <= {tuple, list}:
        return of_sequences(rows)
    records = rows if types == {dict} else [record for record in map(record_of, rows) if record is not None]
    if len(records) == len(rows):
        names = dict.fromkeys(chain.from_iterable(records))
        columns = [(str(name), [record.get(name) for record in records]) for name in names]
        return [(name, cells) for name, cells in columns if any(cell is not None for cell in cells)]
    for number, row in enumerate(rows, 1):
        if not is_vector(row):
            raise ValueError(f"job {number}: expected a tuple such as (r, p, d), as for every job, not {row!r:.60}")
    return of_sequences(rows)


def record_of(row: Any) -> Mapping[Any, Any] | None:
    """The row's cells by their names, if they have names."""
    if isinstance(row, Mapping):
        return row
    if is_instance(row, "pandas", "Series"):
        return None if list(row.index) == list(range(len(row))) else dict(row)
    if names := getattr(getattr(row, "dtype", None), "names", None):
        return {name: row[name] for name in names}
    return dict(row._asdict()) if hasattr(row, "_asdict") else None


def of_sequences(rows: Sequence[Any]) -> list[Column]:
    try:
        return [(None, list(cells)) for cells in zip(*rows, strict=True)]
    except ValueError:
        width = len(rows[0])
        number, row = next((number, row) for number, row in enumerate(rows, 1) if len(row) != width)
        raise ValueError(f"job {number} has {len(row)} values, but job 1 has {width}") from None


def is_vector(value: object) -> bool:
    if isinstance(value, (list, tuple, range)):
        return True
    return getattr(value, "ndim", None) == 1 or is_instance(value, "polars", "Series")


def of_mapping(table: Mapping[Any, Any]) -> list[Column]:
    values = list(table.values())
    if not values:
        raise ValueError("the instance has no jobs")
    for name, value in table.items():
        if not is_vector(value):
            raise ValueError(f"the column {name!r} must be a list or an array with a value for each job")
        if len(value) != len(values[0]):
            raise ValueError(f"the column {name!r} has {len(value)} values, but the first has {len(values[0])}")
    return [(str(name), cells_of(value)) for name, value in table.items()]


def of_array(array: Any) -> list[Column]:
    if array.dtype.names and array.ndim == 1:
        return [(name, cells_of(array[name])) for name in array.dtype.names]
    if array.ndim != 2:
        raise ValueError(f"an array must have a row for each job, but its shape is {array.shape}")
    if array.shape[1] > 100:
        raise ValueError(f"an array must have a row for each job, but its shape is {array.shape}; transpose it")
    return [(None, cells_of(array[:, place].reshape(-1))) for place in range(array.shape[1])]


def of_pandas(frame: Any, *, is_listed: bool) -> tuple[list[Column], Cells | None]:
    """The columns, and the labels of the index unless it is one of the jobs' columns."""
    is_numbered = list(frame.columns) == list(range(frame.shape[1]))
    columns: list[Column] = [(None if is_numbered else str(name), cells_of(series)) for name, series in frame.items()]
    index = frame.index
    if index.nlevels > 1:
        raise ValueError("the frame has an index of several levels; call reset_index() and name the ids `id`")
    if not is_listed and column_symbol(str(index.name)) not in (None, "id"):
        return [(str(index.name), cells_of(index)), *columns], None
    return columns, cells_of(index)


def cells_of(vector: Any) -> Cells:
    if is_instance(vector, "polars", "Series"):
        # Widened to 64 bits, a float of 32 would no longer print as the decimal that it stands for.
        if str(vector.dtype) == "Float32":
            return list(vector.cast(str))
        is_plain = (vector.dtype.is_integer() or vector.dtype.is_float()) and "128" not in str(vector.dtype)
        if not is_plain or vector.null_count() or "numpy" not in sys.modules:
            return list(vector)
        vector = vector.to_numpy()
    if is_instance(vector, "pandas", "Series") or is_instance(vector, "pandas", "Index"):
        if vector.hasnans or vector.dtype.kind in "mM":
            return [None if is_missing else cell for cell, is_missing in zip(vector.array, vector.isna(), strict=True)]
        vector = vector.to_numpy()
    if not is_instance(vector, "numpy", "ndarray"):
        return list(vector)
    if is_instance(vector, "numpy.ma", "MaskedArray"):
        mask = sys.modules["numpy.ma"].getmaskarray(vector)
        return [None if is_missing else cell for cell, is_missing in zip(vector.data, mask, strict=True)]
    if vector.dtype.kind in "iu" and sys.modules["numpy"].can_cast(vector.dtype, "int64"):
        return ("int64", vector.astype("int64", copy=False).tobytes())
    if vector.dtype == "float64":
        return ("float64", vector.tobytes())
    return list(vector)
