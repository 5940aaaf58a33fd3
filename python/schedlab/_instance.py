"""Instances: made from Python's values, read from files or generated."""

import contextlib
import json
import os
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from types import FrameType
from typing import Any, NamedTuple, TypeAlias

from . import _core
from ._columns import columns_of

Number: TypeAlias = int | float | Decimal
# An Instance, the path of a file, or the jobs as tuples, dicts, an array or a frame.
Jobs: TypeAlias = Any


class ReadWarning(UserWarning):
    """Something was assumed or skipped in reading the jobs."""


def warn(remark: str) -> None:
    """Points at the user's own line, however deep in the package it is called."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level += 1
        frame = frame.f_back
    warnings.warn(with_keywords(remark), ReadWarning, stacklevel=level)


def with_keywords(message: str) -> str:
    """The reader advises flags such as `--columns r,p,d`, which are keyword arguments here."""
    flag = rf"--({'|'.join(_core.reading_flags())})\b"
    value = r" ([\w-]+(?:,[\w-]+)+|point|comma|job-shop|job|skip|id|comment|rows|columns|rpq|taillard|or-library)\b"
    message = re.sub(flag + value, r'\1="\2"', message)
    return re.sub(flag + r"(?: (\d+))?", r"\1=\2", message)


@contextlib.contextmanager
def advice_in_keywords() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(with_keywords(str(error))) from None


class Job(NamedTuple):
    """A job: release, processing time, due date, weight, and the last position that it may take, from 1."""

    r: Number
    p: Number
    d: Number
    w: Number = 1
    k: int | None = None


class Instance:
    """Validated jobs, and the time from which the machine is free.

    `jobs` is a list of tuples `(r, p, d)` or of dicts, a dict of columns, a NumPy array with a row for each job, or a
    pandas or Polars frame. Columns have the names that they have in files. `columns`, such as `"p,r,d"`, says what
    they hold from left to right. A float stands for the decimal that it prints as; `round` rounds computed ones to
    so many decimals. `start` is the earliest release unless given.

    Raises ValueError, with the job and the cause, if the jobs make no instance.
    """

    __slots__ = ("_core", "_has_decimal_objects")

    def __init__(
        self,
        jobs: Jobs,
        *,
        columns: str | Sequence[str] | None = None,
        start: Number | None = None,
        round: int | None = None,
    ) -> None:
        if isinstance(jobs, _core.Instance):
            self._core = jobs
            self._has_decimal_objects = False
            return
        table, columns = columns_of(jobs, None if columns is None else as_text(columns))
        with advice_in_keywords():
            self._core = _core.Instance.from_columns(table, flags({"columns": columns, "start": start, "round": round}))
        self._has_decimal_objects = any(cells and isinstance(cells[0], Decimal) for _, cells in table)
        for note in self._core.notes:
            warn(note)

    @property
    def name(self) -> str:
        """Its label in a file, else the name of the file or of the family."""
        return self._core.name

    @property
    def jobs(self) -> list[Job]:
        """The jobs in your units, in the order given."""
        time = self._core.time_decimals
        weight = self._core.weight_decimals
        number = self._number
        return [
            Job(number(r, time), number(p, time), number(d, time), number(w, weight), k)
            for r, p, d, w, k in self._core.scaled_jobs()
        ]

    @property
    def ids(self) -> list[str]:
        """The jobs' labels. Jobs that were given none are numbered from 1, as in files, charts and messages."""
        return self._core.ids()

    @property
    def start(self) -> Number:
        """The time from which the machine is free."""
        return self._number(self._core.scaled_start, self._core.time_decimals)

    @property
    def read_as(self) -> str | None:
        """Which column became what, such as `r p q` or `r, p = duration, d`, unless all have the plain names."""
        return self._core.read_as

    @property
    def has_tails(self) -> bool:
        """Whether the jobs came with tails q, which stand here as the due dates d = -q."""
        return self._core.has_tails

    @property
    def notes(self) -> list[str]:
        """What else was assumed or skipped in reading it."""
        return self._core.notes

    def _number(self, scaled: int, decimals: int) -> Number:
        """A float wherever one prints as exactly this value, unless the jobs came as Decimals."""
        if decimals == 0:
            return scaled
        exact = Decimal(f"{scaled}e-{decimals}")
        nearest = float(exact)
        return nearest if not self._has_decimal_objects and Decimal(repr(nearest)) == exact else exact

    def __len__(self) -> int:
        return len(self._core)

    def __iter__(self) -> Iterator[Job]:
        return iter(self.jobs)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._core.has_same_jobs(other._core)

    def __hash__(self) -> int:
        return hash((len(self), self._core.scaled_start))

    def __repr__(self) -> str:
        facts = [f"Instance {self.name!r} of {len(self)} job{'' if len(self) == 1 else 's'}"]
        if self.read_as is not None:
            facts.append(f"read as {self.read_as}")
        if self.has_tails:
            facts.append("with tails, as d = -q")
        if self._core.has_positional_deadlines:
            facts.append("with positional deadlines")
        return f"<{'; '.join(facts)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return (restored, (self._core.state(), self._has_decimal_objects))


def restored(state: bytes, has_decimal_objects: bool) -> Instance:
    instance = Instance(_core.Instance.from_state(state))
    instance._has_decimal_objects = has_decimal_objects
    return instance


def flags(options: dict[str, Any]) -> list[tuple[str, str]]:
    """The options that are set, as the command line would give them."""
    return [(key, as_text(value)) for key, value in options.items() if value is not None]


def as_text(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, (list, tuple)) else str(value)


def as_instance(jobs: Jobs, **options: Any) -> Instance:
    if isinstance(jobs, (str, os.PathLike)):
        jobs = read(jobs, **options)
        options = {}
    if isinstance(jobs, list) and jobs and isinstance(jobs[0], Instance):
        if len(jobs) > 1:
            raise ValueError(f"there are {len(jobs)} instances; take them one at a time from the list that read gives")
        jobs = jobs[0]
    if not isinstance(jobs, Instance):
        return Instance(jobs, **options)
    for key, _ in flags(options):
        raise ValueError(f"`{key}` says how to read jobs, but these are an Instance already; pass its `jobs`")
    return jobs


def as_job_file(instance: Instance) -> str:
    """One line of JSON that gives the same schedules. Its numbers are written by hand, since json has no Decimal."""
    start = instance.start
    ids = instance.ids
    has_ids = ids != [str(number) for number in range(1, len(ids) + 1)]
    jobs = instance.jobs
    has_weights = any(job.w != 1 for job in jobs)
    has_positions = any(job.k is not None for job in jobs)
    records = []
    for label, job in zip(ids, jobs, strict=True):
        cells = {
            "id": has_ids and json.dumps(label),
            "r": digits_of(max(job.r, start, key=exactly)),
            "p": digits_of(job.p),
            "d": digits_of(job.d),
            "w": has_weights and digits_of(job.w),
            "k": has_positions and json.dumps(job.k),
        }
        records.append("{" + ",".join(f'"{name}":{cell}' for name, cell in cells.items() if cell) + "}")
    return '{"jobs":[' + ",".join(records) + "]}"


def exactly(number: Number) -> int | Decimal:
    return Decimal(repr(number)) if isinstance(number, float) else number


def digits_of(number: Number) -> str:
    return str(number) if isinstance(number, int) else f"{exactly(number):f}"


def read(
    path: str | os.PathLike[str],
    *,
    columns: str | Sequence[str] | None = None,
    start: Number | None = None,
    round: int | None = None,
    **options: str | int,
) -> list[Instance]:
    """The instances in a file of any format that the command reads. Most files hold one.

    The options are the command's flags for reading, such as `sheet="Jobs"`, `decimal="comma"` or
    `encoding="windows-1250"`. Whatever had to be assumed is issued as a ReadWarning.

    Raises ValueError, with the line and the cause, if the file is faulty or ambiguous.
    """
    if os.fspath(path) != "-":
        os.stat(path)
    with advice_in_keywords():
        cores = _core.Instance.read(path, flags({"columns": columns, "start": start, "round": round, **options}))
    instances = [Instance(core) for core in cores]
    remarks = dict.fromkeys(note for instance in instances for note in instance.notes)
    assumed = (core.read_as for core in cores if core.are_columns_assumed)
    remarks.update(dict.fromkeys(f"the columns have no names, and were read as {names}" for names in assumed))
    for remark in remarks:
        warn(f"{os.fspath(path)}: {remark}")
    return instances


def generate(family: str, n: int, seed: int = 1, **parameters: Number | str) -> Instance:
    """The instance of a seeded family, the same as `schedlab generate` prints, in every release.

    `schedlab list` names the families and their parameters.
    """
    return Instance(_core.Instance.generate(family, counted("n", n), counted("seed", seed), flags(parameters)))


def counted(name: str, value: int) -> int:
    if not hasattr(value, "__index__") or not 0 <= value < 2**64:
        raise ValueError(f"`{name}` must be a whole number from 0 to 2**64 - 1, not {value!r}")
    return value


def counted_if_given(name: str, value: int | None) -> int | None:
    return None if value is None else counted(name, value)


@dataclass(frozen=True)
class Classification:
    """Where an instance lies among the areas on which the polynomial algorithms are exact."""

    areas: list[str]
    """The areas that hold it."""
    violations: dict[str, list[list[str]]]
    """For each other area, the ids of pairs of jobs that keep it out."""
    distance: Number
    """How far a due date must move at most for it to lie in the short-inversions area."""
    beta: tuple[Fraction, Fraction | None] | None
    """The least and the greatest β that fit with α = 1, if any does. The greatest is None if there is no end."""
    omega_size: int | None
    """The number of orders in Lazarev's set Ω, for small instances."""


def classify(
    jobs: Jobs, *, columns: str | Sequence[str] | None = None, start: Number | None = None, round: int | None = None
) -> Classification:
    """Names the areas that the jobs lie in. The arguments are those of Instance."""
    found = json.loads(as_instance(jobs, columns=columns, start=start, round=round)._core.classification())
    beta = found["beta"]
    return Classification(
        areas=found["areas"],
        violations=found["violations"],
        distance=found["distance"],
        beta=beta and (Fraction(beta["min"]), None if beta["max"] is None else Fraction(beta["max"])),
        omega_size=found["omega_size"],
    )
