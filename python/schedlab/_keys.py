"""Turns a study's dict, which may hold arrays and instances, into the plain keys of a study file."""

import json
import os
from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any

from ._columns import is_header
from ._instance import Instance, Jobs, as_instance, as_job_file


def as_json(table: Mapping[str, Any]) -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if hasattr(value, "tolist"):
            return value.tolist()
        if isinstance(value, Mapping):
            return dict(value)
        if isinstance(value, range):
            return list(value)
        if isinstance(value, Instance):
            raise ValueError("an Instance belongs in the list `instances`, or in the list `inline` of a table there")
        raise ValueError(f"a study holds numbers, texts, lists and dicts, not {value!r:.60}")

    return json.dumps(table, default=plain, allow_nan=False)


def with_inline_jobs(study: Mapping[str, Any]) -> Mapping[str, Any]:
    """Writes the instances that a study holds as Python's values into its tables, as the texts of job files."""
    entries = study.get("instances")
    if not isinstance(entries, (list, tuple)):
        return study
    tables = [entry for entry in entries if is_table(entry)]
    if loose := [entry for entry in entries if not is_table(entry)]:
        tables.append({"inline": loose})
    taken: set[str] = set()
    tables = [{**table, "inline": texts_of(table["inline"], taken)} if "inline" in table else table for table in tables]
    return {**study, "instances": tables}


def is_table(entry: Any) -> bool:
    """Any other dict is an instance: its columns, or its jobs by their ids."""
    if not isinstance(entry, Mapping):
        return False
    has_source = not {"family", "files", "inline"}.isdisjoint(entry)
    return has_source or not is_header(entry) and any(isinstance(value, (str, Number)) for value in entry.values())


def texts_of(instances: Mapping[str, Jobs] | Iterable[Jobs], taken: set[str]) -> dict[str, str]:
    """A dict names its instances. Those of a list keep their own names, with a number where one is `taken`."""
    if isinstance(instances, Mapping):
        return {name: jobs if isinstance(jobs, str) else text_of(name, jobs)[1] for name, jobs in instances.items()}
    if isinstance(instances, (Instance, str)) or not isinstance(instances, Iterable):
        raise ValueError(f"`inline` must be a list of instances, or a dict of them by name, not {instances!r:.60}")
    texts = {}
    for number, jobs in enumerate(instances, 1):
        own_name, text = text_of(number, jobs)
        name = own_name if own_name not in taken else f"{own_name}-{len(taken) + 1}"
        while name in taken:
            name += "+"
        taken.add(name)
        texts[name] = text
    return texts


def text_of(label: str | int, jobs: Jobs) -> tuple[str, str]:
    """The instance's name, and its job file."""
    try:
        instance = as_instance(jobs)
    except ValueError as error:
        raise ValueError(f"instance {label}: {error}") from None
    return instance.name, as_job_file(instance)
