"""The worker process of a function that was passed to `run`: `python -m schedlab._worker FINGERPRINT [family]`."""

import importlib
import json
import sys
from collections.abc import Callable
from typing import Any

from ._functions import load
from ._instance import as_instance, as_job_file
from ._serve import answer, reserved_output, seed_globally, users_traceback


def main() -> None:
    with reserved_output() as replies:

        def send(line: str) -> None:
            print(line, file=replies, flush=True)

        function, setup = load(sys.argv[1])
        if setup is not None:
            seed_globally(0)
            setup()
        # NumPy loads this on first use, which would count towards the first run's time.
        if "numpy" in sys.modules:
            importlib.import_module("numpy.random")
        for asked in map(json.loads, filter(str.strip, sys.stdin)):
            if sys.argv[2:] == ["family"]:
                send(generated(function, asked))
            else:
                answer(function, asked, replies)


def generated(family: Callable[..., Any], asked: dict[str, Any]) -> str:
    seed_globally(asked["seed"])
    try:
        return as_job_file(as_instance(family(asked["n"], asked["seed"], **asked["parameters"])))
    except (Exception, SystemExit) as error:
        return json.dumps({"error": users_traceback(error)})


if __name__ == "__main__":
    main()
