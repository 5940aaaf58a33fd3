"""A Python function as a solver that speaks schedlab's protocol."""

import contextlib
import json
import operator
import os
import random
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain
from typing import Any, TextIO

from ._request import LimitReached, Request, RequestedJob


def serve(function: Callable[[Request], Any]) -> None:
    """Answers a study's requests with `function` until standard input ends.

    Call it at the end of a script, and name the script in a `[[solvers]]` table with `persistent = true`.

    The function takes a Request. It returns an order, which is every job's index from 0, or a list of orders for a
    front. An anytime solver yields each better order as it finds it. In place of an order it may give a reply of the
    protocol, such as `{"order": order, "status": "optimal"}` or `{"status": "not_applicable"}`. One that
    calls `request.evaluate` need not return anything.

    What it prints goes to the run's log. An exception fails that one run, and its traceback is the run's reason.
    """
    with reserved_output() as replies:
        for line in sys.stdin:
            if line.strip():
                answer(function, json.loads(line), replies)


def reserved_output() -> TextIO:
    """Standard output for the replies alone. All else that is written to it, even by C code, goes to standard error."""
    sys.stdout.flush()
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    return replies


def answer(function: Callable[[Request], Any], asked: dict[str, Any], replies: TextIO) -> None:
    def send(reply: Mapping[str, Any]) -> None:
        replies.write(json.dumps(reply) + "\n")
        replies.flush()

    request = request_of(asked)
    started = time.perf_counter()
    try:
        last = call(function, request, send)
        json.dumps(last)
    except (Exception, SystemExit) as error:
        last = {"status": "failed", "reason": users_traceback(error)}
    seconds = time.perf_counter() - started
    sys.stdout.flush()
    sys.stderr.flush()
    send({"seconds": seconds, **last})


def call(
    function: Callable[[Request], Any], request: Request, send: Callable[[dict[str, Any]], None]
) -> dict[str, Any]:
    """Sends the function's orders as they come, and returns the reply that ends its answer."""
    tally = request._tally
    tally.send = send
    seed_globally(request.seed)
    last: dict[str, Any] = {"status": "heuristic"}
    with contextlib.suppress(LimitReached):
        returned = function(request)
        is_all_handed_in = returned is None and tally.evaluator is not None
        for reply in map(reply_of, [] if is_all_handed_in else results_in(returned)):
            if "order" in reply:
                tally.hand_in(reply.pop("order"))
            last.update(reply)
    if tally.has_reached_limit:
        last["status"] = "limit"
    if tally.evaluator is not None:
        last["evaluations"] = tally.count
    return last


def request_of(asked: dict[str, Any]) -> Request:
    return Request(
        deadline=time.monotonic() + asked["time_limit"],
        jobs=[RequestedJob(job["r"], job["p"], job["d"], job["w"], job["k"]) for job in asked["jobs"]],
        objective=asked["objective"],
        cost=asked["cost"],
        start=asked["start"],
        decimals=asked["decimals"],
        seed=asked["seed"],
        parameters=asked["parameters"],
        time_limit=asked["time_limit"],
        evaluation_limit=asked.get("evaluation_limit"),
        is_warm_up=asked.get("warm_up", False),
    )


def seed_globally(seed: int) -> None:
    """One process answers many requests, and no answer may depend on those before it."""
    random.seed(seed)
    if numpy := sys.modules.get("numpy"):
        numpy.random.seed(seed)


def results_in(returned: Any) -> Iterable[Any]:
    """One order or reply, or several: their first element tells which."""
    if isinstance(returned, Mapping):
        return [returned]
    if not isinstance(returned, Iterable):
        raise TypeError(f"a solver must return or yield orders, but it returned {returned!r:.60}")
    elements: Iterator[Any] = iter(returned)
    for first in elements:
        everything = chain([first], elements)
        return everything if isinstance(first, Iterable) else [list(everything)]
    return []


def reply_of(result: Any) -> dict[str, Any]:
    reply = dict(result) if isinstance(result, Mapping) else {"order": result}
    if "order" in reply:
        try:
            reply["order"] = list(map(operator.index, reply["order"]))
        except TypeError:
            raise TypeError(f"an order must hold the jobs' indices from 0, not {reply['order']!r:.60}") from None
    return reply


def users_traceback(error: BaseException) -> str:
    """Without the frames of this package that lead to the user's code."""
    frame = error.__traceback__
    while frame is not None and frame.tb_frame.f_globals.get("__package__") == __package__:
        frame = frame.tb_next
    return "".join(traceback.format_exception(type(error), error, frame)).rstrip()
