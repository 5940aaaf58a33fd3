"""Searches among small instances: for a solver's worst case, and for a counterexample to a claim."""

import contextlib
import random
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from . import _core
from ._instance import Instance, Jobs, as_instance, counted, counted_if_given, flags
from ._outcome import Outcome, outcome_of
from ._request import LimitReached, Request, RequestedJob
from ._serve import call, seed_globally
from ._study import Solver, as_solver

Family: TypeAlias = str | Callable[..., Jobs]
# Such as {"p": (1, 100), "r": 0, "w": (1, None)}, or as the command takes them: ["p=1..100", "r=0", "w=1.."].
Ranges: TypeAlias = Mapping[str, int | range | tuple[int | None, int | None]] | Sequence[str] | str


class Space(NamedTuple):
    """Which instances are tried, and for how long. `python/src/search.rs` reads it."""

    family: str | None
    settings: list[tuple[str, str]]
    generate: Callable[[int, int], _core.Instance] | None
    max_n: int
    area: str | None
    ranges: list[str]
    seed: int
    tries: int | None
    time_limit: float | None


def space_of(
    family: Family | None,
    parameters: dict[str, Any],
    max_n: int,
    area: str | None,
    ranges: Ranges,
    seed: int,
    tries: int | None,
    time_limit: float | None,
) -> Space:
    if family is None and parameters:
        raise TypeError(f"unexpected keyword argument {next(iter(parameters))!r}; only a `family` takes further ones")
    return Space(
        family=getattr(family, "__name__", "family") if callable(family) else family,
        settings=flags(parameters),
        generate=generator_of(family, parameters) if callable(family) else None,
        max_n=counted("max_n", max_n),
        area=area,
        ranges=range_texts(ranges),
        seed=counted("seed", seed),
        tries=counted_if_given("tries", tries),
        time_limit=time_limit,
    )


def generator_of(family: Callable[..., Jobs], parameters: dict[str, Any]) -> Callable[[int, int], _core.Instance]:
    def generate(n: int, seed: int) -> _core.Instance:
        seed_globally(seed)
        instance = as_instance(family(n, seed, **parameters))._core
        if instance.time_decimals or instance.weight_decimals:
            raise ValueError("a search needs whole numbers, but the family gives decimals; scale or round them")
        return instance

    return generate


def range_texts(ranges: Ranges) -> list[str]:
    def text(bounds: int | range | tuple[int | None, int | None]) -> str:
        if isinstance(bounds, range):
            bounds = (bounds.start, bounds.stop - 1)
        if isinstance(bounds, (tuple, list)):
            return "..".join("" if bound is None else str(bound) for bound in bounds)
        return str(bounds)

    if isinstance(ranges, Mapping):
        return [f"{name}={text(bounds)}" for name, bounds in ranges.items()]
    return [ranges] if isinstance(ranges, str) else list(ranges)


@contextlib.contextmanager
def random_state_kept() -> Iterator[None]:
    """A search seeds the global generators for each call, and those are the caller's."""
    numpy = sys.modules.get("numpy")
    state = random.getstate()
    numpy_state = numpy and numpy.random.get_state()
    try:
        yield
    finally:
        random.setstate(state)
        if numpy:
            numpy.random.set_state(numpy_state)


def falsify(
    claim: Callable[[Instance], bool | None],
    family: Family | None = None,
    *,
    max_n: int = 8,
    area: str | None = None,
    ranges: Ranges = (),
    tries: int | None = None,
    time_limit: float | None = None,
    seed: int = 1,
    **parameters: Any,
) -> Instance | None:
    """A small instance for which `claim` returns False. If there is none among those tried, it says how many these
    were on standard error, and returns None. A claim returns None for an instance that it says nothing about.

    The instances come from a mix with ties and zeros, or from `family` with its `parameters`. That is the name of a
    built-in family, or a function as `run` takes them. They have at most `max_n` jobs, and can be kept inside an
    `area` or within `ranges` such as `{"p": (1, 100), "r": 0}`.

    The search ends after `tries` instances or `time_limit` seconds; without either, after 100,000 or 30 s.
    An exception of the claim ends it too.
    """
    if not callable(claim):
        raise ValueError(f"the claim must be a function of an instance, not {claim!r:.60}")
    has_applied = False

    def holds(core: _core.Instance) -> bool | None:
        nonlocal has_applied
        with jobs_named_in_errors(core):
            answer = claim(Instance(core))
        has_applied |= answer is not None
        return None if answer is None else bool(answer)

    space = space_of(family, parameters, max_n, area, ranges, seed, tries, time_limit)
    with random_state_kept():
        counterexample, effort = _core.falsify(space, holds)
    if counterexample is not None:
        return Instance(counterexample)
    if not has_applied:
        raise ValueError("the claim was never tested: no instance fitted, or it returned None for each")
    print(f"no counterexample: {effort}", file=sys.stderr)
    return None


@contextlib.contextmanager
def jobs_named_in_errors(instance: _core.Instance) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        # From Python 3.11 on, a traceback shows these.
        notes = vars(error).setdefault("__notes__", [])
        notes.append(f"schedlab was trying the jobs {[job._asdict() for job in Instance(instance)]}")
        raise


class Contestant:
    """A function as the compiled search calls it."""

    def __init__(self, solver: Solver, time_limit: float, evaluation_limit: int | None) -> None:
        if not callable(solver.function):
            raise ValueError(f"a solver must be an algorithm's name or a function, not {solver.function!r:.60}")
        self.name = getattr(solver.function, "__name__", "function")
        self.is_randomised = solver.randomised
        self.function = solver.function
        self.parameters = {name: only_value(name, values) for name, values in solver.parameters.items()}
        self.time_limit = time_limit
        self.evaluation_limit = evaluation_limit
        if solver.setup is not None:
            solver.setup()

    def answer(
        self, instance: _core.Instance, objective: str, cost: str | None, seed: int
    ) -> tuple[list[list[int]], str, str]:
        """The orders, the status and the reason."""
        request = Request(
            jobs=list(map(RequestedJob._make, instance.scaled_jobs())),
            objective=objective,
            cost=cost,
            start=instance.scaled_start,
            decimals=0,
            seed=seed,
            parameters=dict(self.parameters),
            time_limit=self.time_limit,
            deadline=time.monotonic() + self.time_limit,
            evaluation_limit=self.evaluation_limit,
        )
        orders = []

        def keep(reply: dict[str, Any]) -> None:
            orders.append(reply["order"])
            # No process can be ended here, so this is what stops a function that yields for ever.
            if time.monotonic() > request.deadline + 0.1:
                raise LimitReached

        with jobs_named_in_errors(instance):
            last = call(self.function, request, keep)
        return orders, str(last["status"]), str(last.get("reason", "it gave no order"))


def only_value(name: str, values: Any) -> Any:
    if isinstance(values, str) or not hasattr(values, "__len__"):
        return values
    if len(values) != 1:
        raise ValueError(f"`worst` takes one value of each parameter, but `{name}` has {len(values)}")
    return values[0]


@dataclass(frozen=True, repr=False)
class WorstCase:
    """The worst instance that a search found. There may be worse ones."""

    instance: Instance
    ratio: float
    """The solver's value over that of the reference. Lmax is taken in the delivery-time form."""
    outcome: Outcome
    """The solver's schedules."""
    reference: Outcome
    """The optimum, or the schedules of the solver `against`."""
    tried: int
    was_interrupted: bool
    contradiction: str | None
    """Says so if the ratio beats a bound that is proved for the algorithm."""
    sentences: list[str] = field(compare=False)
    """What was found, in words."""

    def __repr__(self) -> str:
        return "\n".join([*self.sentences, *map(str, self.instance)])


def worst(
    solver: str | Callable[[Request], Any] | Solver,
    objective: str | None = None,
    *,
    cost: str | None = None,
    against: str | Callable[[Request], Any] | Solver | None = None,
    family: Family | None = None,
    max_n: int = 8,
    area: str | None = None,
    ranges: Ranges = (),
    tries: int | None = None,
    time_limit: float | None = None,
    seed: int = 1,
    run_time_limit: float = 1.0,
    evaluation_limit: int | None = None,
    work_limit: int | None = None,
    **parameters: Any,
) -> WorstCase:
    """Searches for the small instance on which a solver does worst, against the proved optimum or another solver.

    `solver` and `against` are names of built-in algorithms, or functions as `run` takes them. The objective is `lmax`
    unless given, or unless the algorithm handles only another. `falsify` describes the arguments that choose the
    instances.

    The search ends after `tries` instances or `time_limit` seconds; without either, after 60 s. Under `tries` alone
    it repeats for a `seed`. Ctrl-C ends it early, with the worst case so far.

    Each call of a function gets `run_time_limit` seconds and `evaluation_limit` evaluations, and each run of a
    built-in algorithm `work_limit` steps. Functions run in this process, and an exception of theirs ends the search.
    """

    def contestant(one: str | Callable[[Request], Any] | Solver) -> str | Contestant:
        if isinstance(one, str):
            return one
        return Contestant(as_solver(one), run_time_limit, counted_if_given("evaluation_limit", evaluation_limit))

    space = space_of(family, parameters, max_n, area, ranges, seed, tries, time_limit)
    with random_state_kept():
        rival = None if against is None else contestant(against)
        steps = counted_if_given("work_limit", work_limit)
        core, outcome, reference, facts = _core.worst(space, contestant(solver), rival, objective, cost, steps)
    instance = Instance(core)
    case = WorstCase(
        instance, outcome=outcome_of(outcome, instance), reference=outcome_of(reference, instance), **facts
    )
    if case.contradiction is not None:
        warnings.warn(f"contradiction: {case.contradiction}", RuntimeWarning, stacklevel=2)
    return case
