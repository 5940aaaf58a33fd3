"""The export must go into a two-column paper as it is."""

import re
import subprocess

import pandas as pd
import pytest

LONG_NAME = "WideMemeticAlgorithmWithoutAnyPlaceToBreakItsName_Ж"
STUDY = """
name = "paper"
objective = "{objective}"
algorithms = ["exact", "lazarev", "schrage", "potts", "nowicki-smutnicki", "hall-shmoys", "anneal", "{eighth}"]
repetitions = 8
work_limit = 200_000
instances = [{{ family = "long-short", n = [10, 20, 40] }}, {{ family = "carlier", n = [10, 20, 40] }}]
tables = [{{ rows = ["family", "n"], columns = "algorithm", value = ["gap", "wall_s"] }}]
"""
OWN_SOLVER = f"""
[[solvers]]
name = "{LONG_NAME}"
command = ["sh", "in_order.sh", "{{instance}}"]
parameters = {{ population_size = [100], mutation_probability = [0.05, 0.1] }}
"""
IN_ORDER = 'echo "a log of $1" >&2; echo "{\\"order\\": [$(seq -s, 0 $(($(wc -l < "$1") - 2)))]}"'
PREAMBLE = r"""\documentclass[twocolumn]{article}
\usepackage{booktabs, pgfplots}
\pgfplotsset{compat=1.16}
\begin{document}
"""


def compile_without_overflow(folder, name):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name]
    finished = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
    assert finished.returncode == 0, finished.stdout[-3000:]
    assert not re.findall(r"(?:Overfull|Float too large).*\n.*", finished.stdout)


@pytest.fixture
def export(schedlab, tmp_path):
    def run(study):
        (tmp_path / "study.toml").write_text(study)
        (tmp_path / "in_order.sh").write_text(IN_ORDER)
        schedlab("run", "study.toml", "--out", "out")
        schedlab("export", "out")
        return tmp_path / "out" / "export"

    return run


def test_every_file_fits_a_float_in_one_column(export):
    folder = export(STUDY.format(objective="lmax", eighth="edd"))
    files = sorted(path.relative_to(folder) for path in folder.rglob("*.tex"))
    floats = [rf"\begin{{figure}}\centering\input{{{file}}}\caption{{A caption.}}\end{{figure}}" for file in files]
    (folder / "paper.ltx").write_text(PREAMBLE + "\\clearpage\n".join(floats) + "\\end{document}\n")
    compile_without_overflow(folder, "paper.ltx")
    assert len(files) > 20

    printed = (folder / "summary.tex").read_text().split("\n", 1)[1]
    assert "Page 1" not in printed
    summary = pd.read_csv(folder / "summary.csv")
    assert all(name in printed for name in [*summary.algorithm, *summary.family])
    assert "mean_front" in summary and "front" not in printed


def test_fronts_and_long_names_fit_too(export):
    folder = export(STUDY.format(objective="lmax-cmax", eighth=LONG_NAME) + OWN_SOLVER)
    compile_without_overflow(folder, "all.ltx")

    # Without its colour, each line of a legend still differs from the others.
    for figure in folder.glob("figures/*.tex"):
        lines = re.findall(r"\\addplot\[color=\w+, (semithick[^]]*)\]", figure.read_text())
        lines = [options for options in lines if "forget plot" not in options]
        assert len(set(lines)) == len(lines) or len(lines) > 8, figure.name


def test_the_check_sees_an_overfull_box(tmp_path):
    (tmp_path / "wide.ltx").write_text(PREAMBLE + r"\begin{figure}\rule{231pt}{1pt}\end{figure}\end{document}")
    with pytest.raises(AssertionError, match="Overfull"):
        compile_without_overflow(tmp_path, "wide.ltx")
