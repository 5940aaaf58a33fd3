"""Running studies, with Python's functions and instances in them."""

import json
import os
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any

from . import _core
from ._functions import PackedFunction, pack
from ._instance import Jobs, counted
from ._keys import as_json, with_inline_jobs
from ._request import Request
from ._results import Frames, Results, chosen_frames


@dataclass(frozen=True)
class Solver:
    """A function with the settings of a `[[solvers]]` table. `serve` says what the function takes and returns."""

    function: Callable[[Request], Any]
    parameters: Mapping[str, Any] = field(default_factory=dict)
    """A list of values for each name. Every combination is run, and is named like `mine[heat=10]`."""
    randomised: bool = True
    """Whether it is run once for each of the study's `trials`."""
    version: str = ""
    """Change it to make the stored runs stale after an edit that cannot be seen, as of a data file."""
    _: KW_ONLY
    setup: Callable[[], Any] | None = None
    """Called without arguments when a worker process starts. It is not timed."""
    warm_up: bool = True
    """Whether each worker first calls the function on a tiny instance, so that its imports are not timed."""
    startup_limit: float | None = None
    """The seconds that a worker may take for its imports and `setup`, and again for its warm-up. 20 unless given."""

    def _packed(self, name: str) -> tuple[dict[str, Any], PackedFunction]:
        """Its `[[solvers]]` table, and the files that the command of that table needs."""
        function = pack(f"the solver {name!r}", self.function, self.setup)
        table = {
            "name": name,
            "command": function.command(),
            "version": self.version or None,
            "watch": [],
            "persistent": True,
            "function": True,
            "randomised": self.randomised,
            "parameters": self.parameters or None,
            "warm_up": self.warm_up,
            "startup_limit": self.startup_limit,
        }
        return table, function


def as_solver(solver: Callable[[Request], Any] | Solver) -> Solver:
    return solver if isinstance(solver, Solver) else Solver(solver)


def run(
    study: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str] | None = None,
    *,
    solvers: Mapping[str, Callable[[Request], Any] | Solver] | None = None,
    families: Mapping[str, Callable[..., Jobs]] | None = None,
    threads: int | None = None,
    overwrite: bool = False,
    rerun: bool = False,
    retry_failed: bool = False,
    frames: Frames | None = None,
) -> Results:
    """Runs what `out` does not hold yet of a study, and writes the tables and the report there.

    `study` is a TOML file, the name of a built-in study, a results folder to continue, or a dict with the keys of a
    study file. The list `instances` of a dict may also hold instances, and tables such as
    `{"inline": [instance, ...], "label": "test"}`. `out` is `results/NAME` unless given. `threads`, `overwrite`,
    `rerun` and `retry_failed` are the flags of `schedlab run`.

    `solvers` names your own functions; see `serve` for what they take and return, and Solver for their settings.
    The study may list them under `algorithms`; one that it lists nowhere runs on every instance. They run in worker
    processes, and editing one makes its stored runs stale.

    `families` names your own generators. Each is called as `function(n, seed, **parameters)`, and returns jobs in any
    form that `solve` takes. The same arguments must give the same jobs.

    Ctrl-C stops it and keeps the finished runs. Raises ValueError for a faulty study. A result that another run
    refutes is among the findings, and is issued as a RuntimeWarning.
    """
    frames = chosen_frames(frames)
    if threads is not None and not 1 <= counted("threads", threads) <= 4096:
        raise ValueError(f"`threads` must be from 1 to 4096, not {threads}")
    origin = Path("study") if isinstance(study, Mapping) else Path(study)
    keys = None
    functions = []
    if isinstance(study, Mapping) or solvers or families:
        table = json.loads(
            as_json(with_inline_jobs(study)) if isinstance(study, Mapping) else _core.study_source(origin)
        )
        functions += [add_solver(table, name, as_solver(solver)) for name, solver in (solvers or {}).items()]
        functions += [add_family(table, name, family) for name, family in (families or {}).items()]
        keys = as_json(table)
    flags = {"overwrite": overwrite, "rerun": rerun, "retry_failed": retry_failed}
    try:
        folder, contradictions = _core.run(origin, keys, functions, out, threads, flags)
    except ValueError as error:
        raise (error if keys is None else without_line(error, origin)) from None
    for contradiction in contradictions:
        warnings.warn(f"contradiction: {contradiction}", RuntimeWarning, stacklevel=2)
    return Results(folder, frames)


def without_line(error: ValueError, origin: Path) -> ValueError:
    """The lines are those of a text that was made from a dict, which the user has never seen."""
    return ValueError(re.sub(rf"^({re.escape(str(origin))}): line \d+", r"\1", str(error)))


def tables_under(study: dict[str, Any], key: str) -> list[Any]:
    if study.get(key) is None:
        study[key] = []
    tables = study[key]
    if not isinstance(tables, list):
        raise ValueError(f"`{key}` must be a list of dicts")
    return tables


def add_solver(study: dict[str, Any], name: str, solver: Solver) -> PackedFunction:
    entry, function = solver._packed(name)
    tables_under(study, "solvers").append(entry)
    tables = [table for table in [study, *tables_under(study, "instances")] if isinstance(table, dict)]
    lists = [table["algorithms"] for table in tables if table.get("algorithms") is not None]
    listed = [str(one).strip() for names in lists for one in (names if isinstance(names, list) else [names])]
    if not any(one == name or one.startswith(f"{name}[") for one in listed):
        for names in lists:
            if isinstance(names, list):
                names.append(name)
        study.setdefault("algorithms", [name])
    return function


def add_family(study: dict[str, Any], name: str, family: Callable[..., Jobs]) -> PackedFunction:
    function = pack(f"the family {name!r}", family)
    generators = tables_under(study, "generators")
    # The study may hold a table of this name without a command, for keys such as `time_limit`.
    own = (table for table in generators if isinstance(table, dict) and table.get("name") == name)
    entry = next((table for table in own if "command" not in table), None)
    if entry is None:
        generators.append(entry := {"name": name})
    entry.update(command=function.command("family"), watch=[], persistent=True)
    return function
