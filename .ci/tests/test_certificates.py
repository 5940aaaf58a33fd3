"""Both checkers of certificates, on the public instances and against an oracle written here.

SCHEDLAB_MUTATIONS sets the number of small instances.
"""

import copy
import json
import os
import random
import runpy
import subprocess
import sys
from itertools import permutations
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "scripts" / "check_certificate.py"
PUBLIC = Path(os.environ.get("SCHEDLAB_PUBLIC", Path(__file__).parents[3] / "shared" / "public")).resolve()
BATCH = 2000


def second_checker(*arguments):
    return subprocess.run([sys.executable, SCRIPT, *arguments], capture_output=True, text=True, check=False)


def test_the_second_checker_stays_short():
    assert len(SCRIPT.read_text().splitlines()) < 200


@pytest.mark.skipif(not PUBLIC.is_dir(), reason="set SCHEDLAB_PUBLIC to the public instances")
@pytest.mark.parametrize(("objective", "claim"), [("lmax", "least-lmax"), ("lmax-cmax", "front")])
def test_every_public_instance_is_certified(schedlab, tmp_path, objective, claim):
    files = [*PUBLIC.glob("rpq/*"), *PUBLIC.glob("jobshop/*")]
    assert files
    for file in files:
        answers = schedlab("solve", file, "--objective", objective, "--json", "--certificate", "proof.json")
        verdicts = schedlab("check", file, "proof.json", "--json")
        for answer, verdict in zip(answers.splitlines(), verdicts.splitlines(), strict=True):
            assert json.loads(verdict)["claim"] == claim, file
            assert json.loads(verdict)["lower_bound"] == json.loads(answer)["lower_bound"], file
        finished = second_checker(file, tmp_path / "proof.json")
        assert finished.stdout.count(f"proved: {claim}") == len(answers.splitlines()), (file, finished.stderr)


def test_the_second_checker_has_the_same_exit_codes(schedlab, tmp_path):
    jobs = tmp_path / "jobs.csv"
    proof = tmp_path / "proof.json"
    jobs.write_text("id,r,p,d\na,0.6,0.1,0\nb,0,0.3,0.2\nc,0.1,0.5,0.3\n")
    schedlab("solve", jobs, "--start", "0.05", "--certificate", proof)
    text = proof.read_text()
    assert second_checker(jobs, proof, "--start", "0.05").returncode == 0
    assert second_checker(jobs, proof).returncode == 1
    for changed, code in [
        (json.dumps(json.loads(text), indent=1), 0),
        (text.replace('"decimals":2', '"decimals":1'), 1),
        (text + text, 1),
        (text.replace('"start":5', '"start":null'), 1),
        (text.replace('"start":5', '"start":4'), 1),
        (text.replace('"jobs":[', '"jobs":["a","a",'), 1),
        (text.replace('"claim":', '"claim":"lower-bound","claim":'), 2),
        (text.replace('"steps":[', '"steps":[{"position":["a",-1,0]},'), 2),
        (text.replace('"lower_bound":', '"lower_bound":0.'), 2),
        (text[:50], 2),
        ("[" * 100_000, 2),
        ("", 2),
    ]:
        proof.write_text(changed)
        assert second_checker(jobs, proof, "--start", "0.05").returncode == code, changed[:300]
        schedlab("check", jobs, proof, "--start", "0.05", code=code)


def values(jobs, order):
    """Cmax and Lmax, or None if a positional deadline is missed."""
    time = lmax = -(10**9)
    for position, name in enumerate(order, 1):
        job = jobs[int(name) - 1]
        if position > job["k"]:
            return None
        time = max(time, job["r"]) + job["p"]
        lmax = max(lmax, time - job["d"])
    return time, lmax


def true_front(jobs):
    front = []
    for point in sorted({values(jobs, order) for order in permutations(range(1, len(jobs) + 1))} - {None}):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    return front


def is_true(proof, front):
    if proof["claim"] == "front":
        return [(point["cmax"], point["lmax"]) for point in proof["points"]] == front
    if proof["claim"] == "least-lmax":
        return proof["lower_bound"] == front[-1][1]
    return proof["lower_bound"] <= front[-1][1]


def random_jobs(dice):
    count = dice.randint(2, 5)
    has_positions = dice.random() < 0.25
    jobs = []
    for position in range(1, count + 1):
        release = dice.randint(-4, 8)
        length = dice.choice([0, 1, 1, 2, 5, 9])
        due = release + length + dice.randint(-3, 4)
        jobs.append(
            {"r": release, "p": length, "d": due, "k": dice.randint(position, count) if has_positions else count}
        )
    return jobs


def mutated(dice, jobs, proof):
    """Changes the instance or the certificate. The points keep true values, so the refutations must catch it."""
    jobs = copy.deepcopy(jobs)
    for _ in range(dice.randint(1, 2)):
        refutation = dice.choice(proof["refutations"])
        kind = dice.randrange(7)
        if kind == 0:
            proof.update(claim="lower-bound", lower_bound=proof["lower_bound"] + 1, refutations=[refutation])
        elif kind == 1 and len(proof["points"]) > 1 and len(proof["refutations"]) > 1:
            proof["points"].remove(dice.choice(proof["points"]))
            proof["refutations"].remove(refutation)
        elif kind == 2 and len(refutation["steps"]) > 1:
            refutation["steps"].remove(dice.choice(refutation["steps"]))
        elif kind == 3:
            (arguments,) = dice.choice(refutation["steps"]).values()
            arguments[-1] += dice.choice([-1, 1])
        elif kind == 4:
            dice.shuffle(dice.choice(proof["points"])["order"])
        else:
            job = dice.choice(jobs)
            job.update(dice.choice([{"r": job["r"] - 1}, {"d": job["d"] + 1}, {"p": job["p"] // 2}, {"k": len(jobs)}]))
    for point in proof["points"]:
        point["cmax"], point["lmax"] = values(jobs, point["order"]) or (point["cmax"], point["lmax"])
    if proof["claim"] != "lower-bound":
        proof["lower_bound"] = proof["points"][-1]["lmax"]
    return jobs, proof


def is_accepted_in_python(checker, jobs, proof):
    try:
        return bool(checker["check"](jobs, proof, None))
    except AssertionError:
        return False


@pytest.mark.parametrize("seed", range(int(os.environ.get("SCHEDLAB_MUTATIONS", 4000)) // BATCH))
def test_neither_checker_accepts_a_false_claim(schedlab, tmp_path, seed):
    def write(instances):
        named = [{"name": f"i{place}", "jobs": jobs} for place, jobs in enumerate(instances)]
        (tmp_path / "jobs.json").write_text(json.dumps(named))

    checker = runpy.run_path(str(SCRIPT))
    dice = random.Random(seed)
    instances = [random_jobs(dice) for _ in range(BATCH)]
    write(instances)
    schedlab("solve", "jobs.json", "--certificate", "proof.json")
    proofs = map(json.loads, (tmp_path / "proof.json").read_text().splitlines())
    cases = []
    for jobs, proof in zip(instances, proofs, strict=True):
        assert is_accepted_in_python(checker, jobs, proof), (jobs, proof)
        cases.append(mutated(dice, jobs, proof))
    write(jobs for jobs, _ in cases)
    (tmp_path / "proof.json").write_text("\n".join(json.dumps(proof) for _, proof in cases))
    command = [os.environ["SCHEDLAB"], "check", "jobs.json", "proof.json", "--json"]
    verdicts = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False).stdout.splitlines()
    false_claims = accepted = 0
    for (jobs, proof), verdict in zip(cases, map(json.loads, verdicts), strict=True):
        holds = is_true(proof, true_front(jobs))
        assert verdict["proved"] == is_accepted_in_python(checker, jobs, proof), (jobs, proof)
        assert holds or not verdict["proved"], (jobs, proof)
        false_claims += not holds
        accepted += verdict["proved"]
    assert min(false_claims, accepted) > BATCH // 10


@pytest.mark.parametrize(("family", "setting"), [("shifts", "load=0.99"), ("partition", "step=2")])
def test_both_checkers_accept_packings(schedlab, tmp_path, family, setting):
    packed = 0
    for seed in range(6):
        jobs = schedlab("generate", family, "--n", "40", "--seed", str(seed), "--set", setting)
        (tmp_path / "jobs.csv").write_text(jobs)
        limits = ["--work-limit", "30000000", "--certify-limit", "2"]
        schedlab("solve", "jobs.csv", "--objective", "lmax", "--certificate", "proof.json", *limits)
        text = (tmp_path / "proof.json").read_text()
        assert ('"pack"' in text) == ("schedlab-certificate-2" in text)
        packed += '"pack"' in text
        for changed, code in [(text, 0), (text.replace("certificate-2", "certificate-1"), int('"pack"' in text))]:
            (tmp_path / "proof.json").write_text(changed)
            schedlab("check", "jobs.csv", "proof.json", code=code)
            assert second_checker(tmp_path / "jobs.csv", tmp_path / "proof.json").returncode == code
    assert packed


def test_the_checkers_agree_on_random_packings_and_accept_no_false_one(schedlab, tmp_path):
    checker = runpy.run_path(str(SCRIPT))
    dice = random.Random(1)
    cases = []
    for place in range(BATCH):
        jobs = [job | {"k": 9} for job in random_jobs(dice)]
        names = sorted(map(str, range(1, len(jobs) + 1)), key=lambda name: jobs[int(name) - 1]["d"])
        walls = [name for name in names if dice.random() < 0.3]
        weights = [[name, dice.randint(0, 3)] for name in names if name not in walls]
        least = true_front(jobs)[-1][1]
        proof = {"format": "schedlab-certificate-2", "instance": f"i{place}", "decimals": 0, "start": None}
        proof |= {"claim": "lower-bound", "lower_bound": least + dice.randint(0, 1), "points": []}
        proof["refutations"] = [{"jobs": names, "steps": [{"pack": [walls, weights]}]}]
        cases.append((jobs, proof, least))
    (tmp_path / "jobs.json").write_text(json.dumps([{"name": p["instance"], "jobs": jobs} for jobs, p, _ in cases]))
    (tmp_path / "proof.json").write_text("\n".join(json.dumps(proof) for _, proof, _ in cases))
    command = [os.environ["SCHEDLAB"], "check", "jobs.json", "proof.json", "--json"]
    lines = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False).stdout.splitlines()
    verdicts = [json.loads(line)["proved"] for line in lines]
    for (jobs, proof, least), is_proved in zip(cases, verdicts, strict=True):
        assert is_proved == is_accepted_in_python(checker, jobs, proof), (jobs, proof)
        assert proof["lower_bound"] <= least or not is_proved, (jobs, proof)
    assert sum(verdicts) > BATCH // 10
