"""Tells when a function has been edited, or when a package that it uses has changed its version."""

import contextlib
import dis
import functools
import hashlib
import importlib
import itertools
import os
import site
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from ._packages import versions_behind


class Fingerprint:
    """A hash of a function with everything of the user's that it refers to, and what was met on the way.

    A pickle would not do: it holds file names and line numbers, which change whenever a notebook's kernel restarts,
    and it holds only the name of a function that comes from a module.

    With `as_in_first_release` the hash is the one under which release 0.1.0 stored runs. That one must never change.
    """

    def __init__(self, function: object, *, as_in_first_release: bool = False) -> None:
        self.as_in_first_release = as_in_first_release
        self.hash = hashlib.sha256()
        # Each object's place in the order of visits, by its id. The objects are kept, so that no other takes an id.
        self.places: dict[int, int] = {}
        self.visited: list[object] = []
        # The libraries that a worker imports at its start, and the modules that only count by their version.
        self.libraries: list[str] = []
        self.further_modules: set[str] = set()
        self.add(function)
        self.packages = {} if as_in_first_release else versions_behind({*self.libraries, *self.further_modules})
        if self.packages:
            self.write(sorted(self.packages.items()))

    def __str__(self) -> str:
        return self.hash.hexdigest()[:32]

    def write(self, *parts: object) -> None:
        self.hash.update(repr(parts).encode())

    def add(self, value: Any) -> None:
        if value is None or isinstance(value, (int, float, complex, str, bytes)):
            self.write(value)
            return
        # Equal tuples are one object or two as the compiler pleases, and none can hold itself directly.
        if not isinstance(value, (tuple, frozenset)):
            if id(value) in self.places:
                self.write("again", self.places[id(value)])
                return
            self.places[id(value)] = len(self.visited)
            self.visited.append(value)
        if isinstance(value, ModuleType) and not is_users(value) and value.__name__ != "__main__":
            self.libraries.append(value.__name__)
        self.write(type(value).__qualname__)
        for part in self.parts(value):
            self.add(part)
        self.write("end")

    def parts(self, value: Any) -> Iterator[Any]:
        if isinstance(value, (set, frozenset)):
            yield from sorted(value, key=repr)
        elif isinstance(value, (list, tuple)):
            yield from value
        elif isinstance(value, dict):
            yield from value.items()
        elif isinstance(value, CodeType):
            yield from self.code_parts(value)
        elif isinstance(value, ModuleType):
            yield from self.module_parts(value)
        elif isinstance(value, (FunctionType, type)):
            yield from self.definition_parts(value)
        elif isinstance(value, MethodType):
            yield from (value.__func__, value.__self__)
        elif isinstance(value, functools.partial):
            yield from (value.func, value.args, value.keywords)
        elif isinstance(value, property):
            yield from (value.fget, value.fset)
        elif callable(wrapped := getattr(value, "__wrapped__", None) or getattr(value, "py_func", None)):
            yield wrapped
        elif is_generator_of_random_numbers(value):
            # Its state moves with every use, which is no edit.
            return
        else:
            # The type of a compiled function does not tell which package it comes from.
            self.further_modules.add(str(getattr(value, "__module__", "")))
            yield type(value)
            # A lock or an open file in a module of the user's cannot be pickled, and need not be.
            with contextlib.suppress(TypeError):
                reduced = value.__reduce_ex__(4)
                yield from [reduced] if isinstance(reduced, str) else map(listed, reduced)

    def code_parts(self, code: CodeType) -> Iterator[Any]:
        if self.as_in_first_release or "__firstlineno__" not in code.co_names:
            yield from (code.co_code, code.co_consts, code.co_names, code.co_varnames)
            return
        # From Python 3.13 on, the body of a class stores its own line number.
        for instruction, following in itertools.pairwise(dis.get_instructions(code)):
            if following.argval != "__firstlineno__":
                yield (instruction.opname, instruction.argval)

    def definition_parts(self, definition: FunctionType | type) -> Iterator[Any]:
        yield definition.__qualname__
        module = sys.modules.get(definition.__module__)
        if module is not None and module.__name__ != "__main__":
            yield module
            if not is_users(module) and "<locals>" not in definition.__qualname__:
                return
        if isinstance(definition, type):
            yield definition.__bases__
            for name, member in vars(definition).items():
                is_data = not name.startswith(("__", "_abc_")) and not hasattr(member, "__get__")
                if is_data or isinstance(member, (FunctionType, property, staticmethod, classmethod)):
                    yield (name, member)
            return
        code = definition.__code__
        yield from (code, definition.__defaults__, definition.__kwdefaults__, vars(definition))
        yield from map(imported, imports_in(code))
        for name, cell in zip(code.co_freevars, definition.__closure__ or (), strict=True):
            # In Python 3.14 the annotations of a class refer to its whole namespace, which holds its line number.
            if self.as_in_first_release or name != "__classdict__":
                yield cell.cell_contents
        if module is None or module.__name__ == "__main__":
            yield from (definition.__globals__.get(name) for name in names_in(code))

    def module_parts(self, module: ModuleType) -> Iterator[Any]:
        """A library counts by its version. A module of the user's counts by its file, and by what it imports."""
        yield module.__name__
        if not is_users(module):
            yield str(getattr(sys.modules.get(module.__name__.split(".")[0]), "__version__", ""))
            return
        source = Path(str(module.__file__)).read_bytes()
        yield source
        origins = [
            member if isinstance(member, ModuleType) else sys.modules.get(str(getattr(member, "__module__", "")))
            for member in list(vars(module).values())
        ]
        if not self.as_in_first_release and str(module.__file__).endswith(".py"):
            names = list(imports_in(compile(source, str(module.__file__), "exec")))
            self.further_modules.update(names)
            origins += [sys.modules.get(name) or sys.modules.get(f"{module.__package__}.{name}") for name in names]
        yield from (origin for origin in origins if origin is not None and is_users(origin))


def imported(name: str) -> ModuleType | None:
    """The function may be prepared for an import that fails. If not, its run will tell."""
    with contextlib.suppress(Exception):
        return importlib.import_module(name)
    return None


def listed(part: Any) -> Any:
    return list(part) if isinstance(part, Iterator) else part


def is_generator_of_random_numbers(value: object) -> bool:
    return type(value).__module__.startswith(("random", "numpy.random"))


def with_inner_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from with_inner_code(constant)


def names_in(code: CodeType) -> Iterator[str]:
    return (name for part in with_inner_code(code) for name in part.co_names)


def imports_in(code: CodeType) -> Iterator[str]:
    instructions = (instruction for part in with_inner_code(code) for instruction in dis.get_instructions(part))
    return (instruction.argval for instruction in instructions if instruction.opname == "IMPORT_NAME")


def is_users(module: ModuleType) -> bool:
    file = getattr(module, "__file__", None)
    return isinstance(file, str) and os.path.isfile(file) and not file.startswith(library_folders())


@functools.cache
def library_folders() -> tuple[str, ...]:
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    return tuple(folder + os.sep for folder in [*folders, os.path.dirname(__file__)])
