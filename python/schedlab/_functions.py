"""Carries a Python function to the worker processes, by way of files that its results folder keeps."""

import functools
import importlib.util
import inspect
import io
import marshal
import os
import pickle
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec, SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle  # type: ignore[import-untyped, unused-ignore]

from ._fingerprint import Fingerprint, imported, is_users
from ._packages import requirements_file

PICKLE = "function.pickle"


class PackedFunction(NamedTuple):
    """What a results folder keeps of a function."""

    fingerprint: str
    """The name of its folder under `functions`. It changes whenever the function does."""
    released_fingerprint: str
    """The name under which release 0.1.0 stored its runs."""
    files: dict[str, bytes]

    def command(self, *arguments: str) -> list[str]:
        return [sys.executable, "-m", "schedlab._worker", self.fingerprint, *arguments]


class Source(NamedTuple):
    path: str
    text: bytes
    compiled: bytes
    """So that no worker has to compile it."""

    @staticmethod
    def of(path: str) -> "Source":
        text = Path(path).read_bytes()
        return Source(path, text, marshal.dumps(compile(text, path, "exec", dont_inherit=True)))


def pack(described: str, function: Callable[..., Any], setup: Callable[[], Any] | None = None) -> PackedFunction:
    """`described` is such as "the solver 'mine'", for messages."""
    if not callable(function):
        raise ValueError(f"{described} must be a function, not {function!r:.60}")
    if setup is not None and not callable(setup):
        raise ValueError(f"`setup` of {described} must be a function without arguments, not {setup!r:.60}")
    whole = function if setup is None else (function, setup)
    pickled = io.BytesIO()
    try:
        fingerprint = Fingerprint(whole)
        released_fingerprint = Fingerprint(whole, as_in_first_release=True)
        modules = users_modules(fingerprint)
        pickle.dump([os.path.abspath(entry) for entry in sys.path], pickled)
        pickle.dump(fingerprint.libraries, pickled)
        pickle.dump(modules, pickled)
        # In one pickle, the two keep sharing their global variables.
        Pickler(pickled).dump((function, setup))
    except Exception as cause:
        raise ValueError(f"{described} cannot be sent to a worker process: {cause}") from cause
    files = {
        PICKLE: pickled.getvalue(),
        "packages.txt": requirements_file(fingerprint.packages).encode(),
        **{f"sources/{name}": text for name, text in sources(fingerprint, modules).items()},
    }
    return PackedFunction(str(fingerprint), str(released_fingerprint), files)


def users_modules(fingerprint: Fingerprint) -> dict[str, Source]:
    """The user's modules that the function refers to, with the packages that hold them."""
    found = {}
    for module in fingerprint.visited:
        name = module.__name__ if isinstance(module, ModuleType) and module.__name__ != "__main__" else ""
        while name:
            path = getattr(sys.modules.get(name), "__file__", None) or ""
            if name not in found and path.endswith(".py") and is_users(sys.modules[name]):
                found[name] = Source.of(path)
            name = name.rpartition(".")[0]
    return found


def sources(fingerprint: Fingerprint, modules: dict[str, Source]) -> dict[str, bytes]:
    """For people to read: the modules, and the script or the notebook's definitions."""
    texts = {}
    for name, source in modules.items():
        ending = "/__init__.py" if source.path.endswith("__init__.py") else ".py"
        texts[name.replace(".", "/") + ending] = source.text
    definitions = [one for one in fingerprint.visited if isinstance(one, (FunctionType, type))]
    of_script = [definition for definition in definitions if definition.__module__ == "__main__"]
    script = Path(getattr(sys.modules["__main__"], "__file__", None) or "")
    if of_script and script.is_file():
        texts.setdefault(script.name, script.read_bytes())
    elif of_script:
        texts["notebook.py"] = "\n\n".join(dict.fromkeys(map(source_of, of_script))).encode()
    return texts


def source_of(definition: FunctionType | type) -> str:
    try:
        return inspect.getsource(definition)
    except (OSError, TypeError):
        return f"# Python does not know the source of {definition.__qualname__}.\n"


def load(name: str) -> tuple[Any, Callable[[], Any] | None]:
    """The function that a worker's command names, and its setup."""
    functions = Path(os.environ.get("SCHEDLAB_RESULTS", ""), "functions")
    # The studies of release 0.1.0 name a file in the user's cache, until they are run again.
    heirs = (file.parent for file in functions.glob("*/released-path") if file.read_text() == name)
    kept = next(heirs, functions / name) / PICKLE
    is_kept = kept.is_file()
    if not is_kept and not os.path.isfile(name):
        sys.exit(f"its function is not in {functions}; pass it to schedlab.run in Python again")
    with open(kept if is_kept else name, "rb") as file:
        sys.path[:] = pickle.load(file)
        libraries = pickle.load(file)
        if is_kept:
            sys.meta_path.insert(0, KeptModules(pickle.load(file)))
        # An import within the function would count towards the first run's time, and NumPy would miss its seed.
        for library in libraries:
            imported(library)
        loaded = pickle.load(file)
    return loaded if is_kept else (loaded, None)


class KeptModules:
    """Imports the user's modules as they were when the function was packed, even if they are edited or gone."""

    def __init__(self, modules: dict[str, Source]) -> None:
        self.modules = modules

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name not in self.modules:
            return None
        source = self.modules[name]
        return importlib.util.spec_from_file_location(name, source.path, loader=KeptLoader(name, source))


class KeptLoader(SourceFileLoader):
    """The module keeps its `__file__`, beside which it may look for data."""

    def __init__(self, name: str, source: Source) -> None:
        super().__init__(name, source.path)
        self.compiled = source.compiled

    def get_code(self, fullname: str) -> CodeType:
        code: CodeType = marshal.loads(self.compiled)
        return code


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        """A cached function pickles as its name, but no worker has the script that defines it."""
        if isinstance(value, functools._lru_cache_wrapper) and value.__module__ == "__main__":
            return (cached, (value.__wrapped__, value.cache_parameters()))
        return super().reducer_override(value)


def cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
