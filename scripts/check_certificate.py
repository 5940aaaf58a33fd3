"""A second checker of schedlab's certificates. docs/certificates.md gives the format and proves the rules.

Usage: python3 check_certificate.py INSTANCES CERTIFICATES [--start TIME]

INSTANCES is a CSV file with the columns r, p, d or q, and perhaps id, k and w; or RPQ text; or a job shop.
The exit code is 0 if each instance has a certificate that proves its claim, 1 if not, and 2 if a file is unreadable.
"""

import argparse
import csv
import json
import re
import sys
from collections import namedtuple
from fractions import Fraction
from itertools import pairwise
from math import inf
from typing import Any

MOST_CHARACTERS = 32 * 2**20
MOST_LOOKS = 10**8
MOST_PAIRS = 10**6
FORMATS = ("schedlab-certificate-1", "schedlab-certificate-2")
Job = namedtuple("Job", "r p d k")
Pairs = list[tuple[float, int]]  # Jobs of some weight can have ended by some time.


def require(condition: object, cause: str, error: type[Exception] = AssertionError) -> None:
    if not condition:
        raise error(cause)


def without_repeats(items: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(items)) == len(items), "a key stands twice", ValueError)
    return dict(items)


def read_instances(text: str) -> list[list[dict[str, Any]]]:
    if "," in text.partition("\n")[0] and not text.startswith("#"):
        header, *rows = ([cell.strip() for cell in row] for row in csv.reader(text.splitlines()) if row)
        require(sorted(header) == sorted(set(header) & {"id", *"rpdqkw"}), "unknown or repeated columns", ValueError)
        return [[dict(zip(header, row, strict=True)) for row in rows]]
    instances: list[list[dict[str, Any]]] = []
    for block in filter(str.strip, re.split(r"(?m)^data.*", re.sub(r"(?m)^#.*", "", text))):
        numbers = re.split(r"(?m)^[a-z]+:", block)[0]  # What follows a label such as "carl:" is an answer.
        count, *rows = (line.split() for line in numbers.splitlines() if line.strip())
        require(len(rows) == int(count[0]), "a count does not match the rows after it", ValueError)
        if len(rows[0]) <= 3 and count[1:] in ([], [str(len(rows[0]))]):
            instances.append([{"q": 0} | dict(zip("rpq"[: len(rows[0])], row, strict=True)) for row in rows])
            continue
        machines: dict[int, list[dict[str, Any]]] = {}
        for job, row in enumerate(rows, 1):
            require(len(row) == 2 * int(count[-1]) > 3, "this is neither RPQ text nor a job shop", ValueError)
            lengths = [Fraction(length) for length in row[1::2]]
            for step, machine in enumerate(row[::2]):
                times = {"r": sum(lengths[:step]), "p": lengths[step], "q": sum(lengths[step + 1 :])}
                machines.setdefault(int(machine), []).append({"id": str(job)} | times)
        instances += [machines[machine] for machine in sorted(machines)]
    return instances


def scaled_jobs(rows: list[dict[str, Any]], start: Fraction | None, scale: int) -> dict[str, Job]:
    jobs = {}
    for number, row in enumerate(rows, 1):
        release = Fraction(row["r"]) if start is None else max(start, Fraction(row["r"]))
        times = [release, Fraction(row["p"]), Fraction(row["d"]) if "d" in row else -Fraction(row["q"])]
        require(all(scale % time.denominator == 0 for time in times), "the instance has more decimals than it says")
        r, p, d = (int(time * scale) for time in times)
        jobs[row.get("id", str(number))] = Job(r, p, d, int(row.get("k") or len(rows)))
    require(len(jobs) == len(rows) and min(job.p for job in jobs.values()) >= 0, "repeated ids or p < 0", ValueError)
    return jobs


def values(jobs: dict[str, Job], order: list[str]) -> tuple[float, float]:
    require(sorted(order) == sorted(jobs), "an order does not name each job once")
    time = lmax = -inf
    for position, name in enumerate(order, 1):
        require(position <= jobs[name].k, "a job stands behind its positional deadline")
        time = jobs[name].p + int(max(time, jobs[name].r))
        lmax = max(lmax, time - jobs[name].d)
    return time, lmax


def appended(pairs: Pairs, r: float, p: int, d: float, weight: int) -> Pairs:
    return [(max(end, r) + p, held + weight) for end, held in pairs if max(end, r) + p <= d]


def pack(jobs: dict[str, Job], walls: list[str], weights: list[tuple[str, int]], looks_left: int) -> int:
    """Checks that the gaps cannot hold the total weight, if each d is a deadline. Returns the looks left."""
    require(all(type(w) is int and 0 <= w < 2**32 for _, w in weights), "a weight is out of range", ValueError)
    names = walls + [name for name, _ in weights]
    require(names and len(set(names) & jobs.keys()) == len(names), "a packed job is repeated or not counted")
    require(all(b.r + b.p + a.p > a.d for a, b in pairwise(jobs[j] for j in walls)), "two walls could swap")
    total = sum(weight for _, weight in weights)
    pairs = [(min(jobs[j].r for j in names), 0)]
    for wall in [*(jobs[j] for j in walls), Job(-inf, 0, max(jobs[j].d for j in names), 0)]:
        a, b = pairs[0][0] if pairs else inf, wall.d - wall.p
        fitting = [(jobs[j], w) for j, w in weights if max(jobs[j].r, a) + jobs[j].p <= min(jobs[j].d, b)]
        require((looks_left := looks_left - len(weights) - len(pairs)) >= 0, "it is too large")
        for d, r, p, weight in sorted((min(job.d, b), a if job.d < b else job.r, job.p, w) for job, w in fitting):
            candidates, pairs = sorted(pairs + appended(pairs, r, p, d, weight)), []
            for pair in candidates:
                if not pairs or pairs[-1][1] < min(pair[1], total):
                    pairs.append(pair)
            require((looks_left := looks_left - len(pairs)) >= 0 and len(pairs) <= MOST_PAIRS, "it is too large")
        pairs = appended(pairs, wall.r, wall.p, wall.d, 0)
    require(all(held < total for _, held in pairs), "the gaps can hold the total weight")
    return looks_left


def refute(jobs: dict[str, Job], steps: list[Any]) -> None:
    """Checks that the jobs cannot all keep their windows, if each d is a deadline."""
    require(all(step["position"][1] >= 0 for step in steps if "position" in step), "m is negative", ValueError)
    require(all("pack" not in step for step in steps), "pack must be the only step, and needs format 2")
    forks = sum("cut" in step or "split" in step for step in steps)
    require(sum("overload" in step for step in steps) == forks + 1, "the steps are no whole tree")
    release = {name: job.r for name, job in jobs.items()}
    deadline = {name: job.d for name, job in jobs.items()}
    cases = [(release, deadline)]  # The last one is in hand. No case ever changes another's windows.
    for step in steps:
        require(cases and len(cases) * len(release) <= MOST_LOOKS // 5, "a step has no case, or lies too deep")
        release, deadline = cases.pop()
        ((rule, arguments),) = step.items()
        job: Any = None if rule == "overload" else arguments[0]
        numbers = arguments if rule == "overload" else arguments[1:]
        require(rule == "overload" or job in release, "a step names a job that its refutation does not count")
        if rule in ("overload", "cut"):
            a, b = numbers
            within = [jobs[j].p for j in release if j != job and a <= release[j] and deadline[j] <= b]
            require(within and sum(within) + (jobs[job].p if rule == "cut" else 0) > b - a, f"a false {rule}")
            end = b - sum(within)
            begin = a + sum(within)
        elif rule == "split":
            end = numbers[0] + jobs[job].p
            begin = numbers[0] + 1
        else:
            count, end = numbers
            early = [j for j in release if jobs[j].k <= count or deadline[j] <= end]
            require(rule == "position" and job in early and len(early) > count, "a false position step")
        if rule in ("cut", "split"):
            cases.append((release | {job: max(release[job], begin)}, deadline))
        if rule != "overload":
            cases.append((release, deadline | {job: min(deadline[job], end)}))
    require(not cases, "a refutation leaves a case open")


def check(rows: list[dict[str, Any]], proof: Any, start: Fraction | None) -> str:
    require(proof["format"] in FORMATS and 0 <= proof["decimals"] <= 40, "unknown format", ValueError)
    looks_left = MOST_LOOKS - sum(len(r["jobs"]) * len(r["steps"]) for r in proof["refutations"])
    require(looks_left >= 0, "it is too large")
    scale = 10 ** proof["decimals"]
    is_late = start is not None and any(Fraction(row["r"]) < start for row in rows)
    require(proof["start"] == (scale * Fraction(start or 0) if is_late else None), "it is for another --start")
    jobs = scaled_jobs(rows, start, scale)
    points = [(point["cmax"], point["lmax"]) for point in proof["points"]]
    require(points == [values(jobs, point["order"]) for point in proof["points"]], "an order has other values")
    require(all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(points)), "the points are no front")
    claim = proof["claim"]
    bound = proof["lower_bound"]
    require(claim in ("lower-bound", "least-lmax", "front"), "unknown claim", ValueError)
    require(claim == "lower-bound" or points and points[-1][1] == bound, "the last point does not reach the bound")
    targets = [(b[0], a[1]) for a, b in pairwise([(-inf, inf), *points]) if claim == "front"] + [(inf, bound)]
    require(len(targets) == len(proof["refutations"]), "the number of refutations does not fit the claim")
    for (cmax, lmax), refutation in zip(targets, proof["refutations"], strict=True):
        names, steps = refutation["jobs"], refutation["steps"]
        require(len(set(names) & jobs.keys()) == len(names), "a refutation repeats a job or names an unknown one")
        windows = {j: jobs[j]._replace(d=min(cmax, jobs[j].d + lmax) - 1) for j in names}
        if proof["format"] == FORMATS[1] and [list(step) for step in steps] == [["pack"]]:
            walls, weights = steps[0]["pack"]
            looks_left = pack(windows, walls, weights, looks_left)
        else:
            refute(windows, steps)
    return f"proved: {claim}, with Lmax >= {bound} and (Cmax, Lmax) in {points}, in units of 10^-{proof['decimals']}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs=2)
    parser.add_argument("--start", type=Fraction)
    given = parser.parse_args()
    try:
        with open(given.files[0], encoding="utf-8-sig") as table, open(given.files[1], encoding="utf-8") as file:
            instances = read_instances(table.read())
            text = file.read(MOST_CHARACTERS + 1)
        require(text.strip() and len(text) <= MOST_CHARACTERS, "the certificate is empty or too large", ValueError)
        # Certificates follow each other on new lines. int refuses every number that is not whole.
        array = "[" + re.sub(r"}\s*\n\s*{", "},{", text) + "]"
        proofs = json.loads(array, parse_float=int, parse_constant=int, object_pairs_hook=without_repeats)
        require(len(proofs) == len(instances), f"{len(instances)} instances, but {len(proofs)} certificates")
        print(*(check(rows, proof, given.start) for rows, proof in zip(instances, proofs, strict=True)), sep="\n")
    except Exception as error:
        is_refusal = isinstance(error, AssertionError)
        print(f"refused: {error}" if is_refusal else f"unreadable: {error!r:.200}", file=sys.stderr)
        sys.exit(1 if is_refusal else 2)
