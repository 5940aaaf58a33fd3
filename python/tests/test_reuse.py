"""Stored runs of a function are reused exactly when they should be, and its folder keeps it."""

import shutil
import site
import sys
from pathlib import Path

import pytest

import schedlab
from schedlab._fingerprint import Fingerprint, library_folders

STUDY = {"objective": "lmax", "repetitions": 2, "instances": [{"family": "carlier", "n": 8}]}


def in_turn(request):
    return range(len(request.jobs))


@pytest.fixture
def runs_done(capfd):
    def run(solver, **keys):
        schedlab.run({**STUDY, **keys}, "out", solvers={"mine": solver})
        return int(capfd.readouterr().err.split(" to do")[0].split()[-2])

    return run


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Installs a package without `__version__`, whose module has another name."""
    packages = tmp_path / "site"
    about = packages / "Some_Rules-1.dist-info"
    about.mkdir(parents=True)
    (about / "top_level.txt").write_text("rules\n")
    (packages / "rules.py").write_text("def order(count): return range(count)\n")
    monkeypatch.syspath_prepend(packages)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(site, "getusersitepackages", lambda: str(packages))
    library_folders.cache_clear()
    yield lambda version: (about / "METADATA").write_text(f"Name: Some-Rules\nVersion: {version}\n")
    library_folders.cache_clear()
    sys.modules.pop("rules", None)
    sys.modules.pop("uses_rules", None)


def test_upgrading_a_package_makes_stored_runs_stale(install, runs_done):
    Path("uses_rules.py").write_text("import rules\ndef mine(request): return rules.order(len(request.jobs))\n")
    install("1.0")
    from uses_rules import mine

    assert [runs_done(mine), runs_done(mine)] == [2, 0]
    install("2.0")
    assert runs_done(mine) == 2
    [kept] = Path("out/functions").iterdir()
    assert "some-rules==2.0\n" in (kept / "packages.txt").read_text()


def test_runs_of_the_first_release_are_reused_until_something_changes(install, runs_done, capfd):
    names = {"__name__": "__main__"}
    exec("def mine(request):\n    import rules\n    return rules.order(len(request.jobs))", names)
    install("1.0")
    # The file is missing, so these runs fail. They have the keys that release 0.1.0 gave them.
    cached = Path(f"cache/{Fingerprint(names['mine'], as_in_first_release=True)}.pickle").absolute()
    released = {"name": "mine", "command": [sys.executable, "-m", "schedlab._worker", str(cached)], "watch": []}
    released |= {"persistent": True, "randomised": True, "parameters": {"z": 1, "a": 2}}
    schedlab.run({**STUDY, "algorithms": ["mine"], "solvers": [released]}, "out")
    capfd.readouterr()
    solver = schedlab.Solver(names["mine"], {"z": 1, "a": 2})
    assert [runs_done(solver), runs_done(solver), runs_done(solver, repetitions=3)] == [0, 0, 1]
    assert schedlab.Results("out").runs.status.tolist() == ["failed", "failed", "heuristic"]
    install("2.0")
    assert runs_done(solver) == 2


def test_the_order_of_parameters_means_nothing(runs_done, command):
    assert runs_done(schedlab.Solver(in_turn, {"z": [1, 2], "a": 3})) == 4
    assert runs_done(schedlab.Solver(in_turn, {"a": 3, "z": [1, 2]})) == 0
    assert set(schedlab.Results("out").runs.algorithm) == {"mine[z=1,a=3]", "mine[z=2,a=3]"}
    assert "The result is the same" in command("replay", "out", "carlier:n=8:rep=0", "mine[z=1,a=3]")


def test_a_study_may_list_one_point_of_a_grid(runs_done):
    assert runs_done(schedlab.Solver(in_turn, {"x": [1, 2]}), algorithms=["mine[x=1]"]) == 2


def test_a_comment_above_a_class_is_no_edit():
    def fingerprint(lines, default=1):
        names = {"__name__": "__main__"}
        source = f"""import dataclasses
@dataclasses.dataclass
class Outer:
    size: int = 1
def mine(request):
    class Inner:
        size: int = {default}
    return Outer(), Inner()
"""
        exec("# a comment\n" * lines + source, names)
        return str(Fingerprint(names["mine"]))

    assert fingerprint(0) == fingerprint(1) == fingerprint(300) != fingerprint(0, default=2)


def test_every_worker_orders_its_sets_alike(monkeypatch):
    def by_hash(request):
        return [int(job) for job in set(map(str, range(len(request.jobs))))]

    def values(hash_seed):
        monkeypatch.setenv("PYTHONHASHSEED", hash_seed)
        return schedlab.run(STUDY, solvers={"mine": by_hash}, rerun=True).runs.lmax.tolist()

    assert values("1") == values("2") == values("random")


def test_a_moved_folder_replays_its_function_without_the_authors_files(script, command):
    Path("helper.py").write_text("def key(job): return job.d\n")
    script(
        f"""import schedlab
from helper import key
def mine(request): return sorted(range(len(request.jobs)), key=lambda job: key(request.jobs[job]))
schedlab.run({STUDY}, "out", solvers={{"mine": mine}})
"""
    )
    Path("helper.py").write_text("raise SystemExit('edited')\n")
    Path("script.py").unlink()
    shutil.move("out", "moved")
    assert not Path("cache").exists()
    assert {file.name for file in Path("moved").glob("functions/*/sources/*")} == {"helper.py", "script.py"}
    instance = schedlab.Results("moved").runs.instance_id[0]
    assert "The result is the same" in command("replay", "moved", instance, "mine")
    assert set(schedlab.run("moved", rerun=True).runs.status) == {"heuristic"}
