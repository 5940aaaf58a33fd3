"""The code in the manual runs."""

import re
import zipfile
from pathlib import Path

import schedlab

DOCS = Path(__file__).parents[2] / "docs"


def code_in(page, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL))


def test_the_walkthrough_runs_to_an_audited_archive(script, command):
    printed = script(code_in("walkthrough.md", "python")).stdout
    assert printed.splitlines()[-1].count("Job(") == 2
    runs = schedlab.Results("out").runs
    assert (len(runs), set(runs.status)) == (240, {"heuristic", "optimal"})
    for line in code_in("walkthrough.md", "sh").splitlines():
        command(*line.split()[1:])
    archive = zipfile.ZipFile("study.zip")
    assert any(b"def blend" in archive.read(name) for name in archive.namelist() if name.endswith(".py"))


def test_the_page_on_python_runs(script):
    script(code_in("python.md", "python"))
    for name in ["tour", "own"]:
        assert "failed" not in set(schedlab.Results(f"results/{name}").runs.status)
