"""The report's statistics against SciPy, and its indicators against moocore."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import moocore
import numpy as np
import pandas as pd
import pytest
from scipy import stats

STUDY = """
repetitions = 8
trials = 3
work_limit = 30_000
algorithms = ["anneal", "nsga2", "lazarev", "schrage", "exact"]

[[instances]]
family = "long-short"
n = [12, 24, 48]

[[instances]]
family = "perturbed"
n = 20
noise = 120
repetitions = 150
algorithms = ["edd", "lazarev", "schrage"]
"""

SWEEP = """
repetitions = 12
algorithms = ["mine", "exact"]
instances = [{ family = "long-short", n = 8 }]

[[solvers]]
name = "mine"
command = ["python3", "mine.py"]
persistent = true
parameters = { tries = [1, 10, 100] }
"""

SHUFFLER = """
import json, random, sys
for line in sys.stdin:
    request = json.loads(line)
    draw = random.Random(1)
    for _ in range(request["parameters"]["tries"]):
        print(json.dumps({"order": draw.sample(range(len(request["jobs"])), len(request["jobs"]))}))
    print(json.dumps({"status": "heuristic"}), flush=True)
"""


def schedlab_in(folder, *arguments):
    command = [os.environ["SCHEDLAB"], *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("statistics")
    (folder / "s.toml").write_text(STUDY)
    schedlab_in(folder, "run", "s.toml", "--out", "out")
    schedlab_in(folder, "export", "out")
    return folder / "out"


def exported(out, name):
    return pd.read_csv(out / "export" / f"{name}.csv")


def scores(out, family, measure):
    """The instances by the algorithms, with the mean over the trials in each cell. Less is better."""
    runs = pd.read_parquet(out / "runs.parquet")
    runs = runs[runs.family == family]
    runs = runs.assign(
        score={"IGD+": runs.igd_plus, "normalised hypervolume": 1 - runs.hypervolume_normalised}.get(measure, runs.fmax)
    )
    return runs.pivot_table(index="instance_id", columns="algorithm", values="score").round(12)


def signed_rank_p(differences):
    differences = np.round(differences, 9)
    nonzero = differences[differences != 0]
    if len(nonzero) == 0:
        return 1.0
    if len(nonzero) > 50:
        return stats.wilcoxon(nonzero, method="asymptotic").pvalue
    if len(set(abs(nonzero))) == len(nonzero):
        return stats.wilcoxon(nonzero, method="exact").pvalue
    if len(nonzero) <= 9:
        return stats.wilcoxon(nonzero, method=stats.PermutationMethod()).pvalue
    # With ties, SciPy would list all 2^n signs. The product of (1 + x^rank) counts the same rank sums.
    doubled = (2 * stats.rankdata(abs(nonzero))).astype(int)
    chances = np.ones(1)
    for rank in doubled:
        chances = np.convolve(chances, [0.5, *[0] * (rank - 1), 0.5])
    smaller = min(doubled[nonzero > 0].sum(), doubled[nonzero < 0].sum())
    return min(1.0, 2 * chances[: smaller + 1].sum())


def test_indicators_match_moocore(out):
    instances = pd.read_parquet(out / "instances.parquet").set_index("instance_id")
    runs = pd.read_parquet(out / "runs.parquet").set_index(["instance_id", "algorithm", "trial"])
    points = pd.read_parquet(out / "points.parquet")
    for instance, own in points.groupby("instance_id"):
        reference = moocore.filter_dominated(own[["cmax", "lmax"]].to_numpy(float))
        corner = instances.loc[instance, ["reference_completion", "reference_cost"]].to_numpy(float)
        for (algorithm, trial), front in own.groupby(["algorithm", "trial"]):
            front = front[["cmax", "lmax"]].to_numpy(float)
            run = runs.loc[instance, algorithm, trial]
            share = moocore.hypervolume(front, ref=corner) / moocore.hypervolume(reference, ref=corner)
            assert run.hypervolume == pytest.approx(share, abs=1e-12)
            assert run.epsilon == moocore.epsilon_additive(front, ref=reference)
            assert run.gap_to_best == front[:, 1].min() - reference[:, 1].min()
    assert (runs.epsilon > 0).sum() > 100


def normalised(front, reference):
    """Both on the scale of the reference's ideal and nadir. A reference of one point has ranges of one step."""
    ideal = reference.min(axis=0)
    ranges = np.maximum(reference.max(axis=0) - ideal, 1)
    return (front - ideal) / ranges, (reference - ideal) / ranges


def normalised_indicators(front, reference):
    front, reference = normalised(front, reference)
    corner = [1.1, 1.1]
    share = moocore.hypervolume(front, ref=corner) / moocore.hypervolume(reference, ref=corner)
    return share, moocore.igd_plus(front, ref=reference)


def test_normalised_indicators_match_moocore(out):
    runs = pd.read_parquet(out / "runs.parquet").set_index(["instance_id", "algorithm", "trial"])
    sizes = set()
    for instance, own in pd.read_parquet(out / "points.parquet").groupby("instance_id"):
        reference = moocore.filter_dominated(own[["cmax", "lmax"]].to_numpy(float))
        sizes.add(len(reference))
        for (algorithm, trial), front in own.groupby(["algorithm", "trial"]):
            run = runs.loc[instance, algorithm, trial]
            expected = normalised_indicators(front[["cmax", "lmax"]].to_numpy(float), reference)
            assert (run.hypervolume_normalised, run.igd_plus) == pytest.approx(expected, abs=1e-12)
    assert {1, 2, 5} <= sizes
    assert runs.hypervolume_normalised.between(0.01, 0.99).sum() > 50


def test_tables_of_the_first_format_get_normalised_indicators(tmp_path):
    old = shutil.copytree(Path(__file__).parents[2] / "experiments/tests/format-1", tmp_path / "old")
    schedlab_in(tmp_path, "export", "old")
    points = pd.read_parquet(old / "points.parquet").merge(pd.read_parquet(old / "instances.parquet"))
    expected = []
    for _, own in points.query("family == 'long-short'").groupby("instance_id"):
        reference = moocore.filter_dominated(own[["cmax", "lmax"]].to_numpy(float))
        front = own.query("algorithm == 'metric'")[["cmax", "lmax"]].to_numpy(float)
        expected.append(normalised_indicators(front, reference))
    rows = exported(old, "quality").query("family.str.startswith('long-short') and algorithm == 'metric'")
    found = np.average(rows[["hypervolume_normalised", "igd_plus"]], weights=rows.instances, axis=0)
    assert found == pytest.approx(np.mean(expected, axis=0))
    assert found[1] > 0


def test_the_anytime_curve_of_fronts_ends_at_their_median_igd_plus(out):
    runs = pd.read_parquet(out / "runs.parquet").query("family == 'long-short' and algorithm == 'nsga2'")
    curve = exported(out, "figures/anytime-long-short").query("series == 'nsga2'")
    assert curve.y.iloc[-1] == pytest.approx(runs.groupby("instance_id").igd_plus.median().median(), rel=1e-5)
    assert curve.y.is_monotonic_decreasing


def test_attainment_curves_match_moocore(out):
    page = (out / "report.html").read_text()
    instance = page.rsplit("long-short: attainment of nsga2", 1)[1].split("The instance is ")[1].split(".<")[0]
    points = pd.read_parquet(out / "points.parquet")
    points = points[(points.instance_id == instance) & (points.algorithm == "nsga2")]
    curves = exported(out, "figures/attainment-nsga2-long-short")
    for level, percentile in [("best", 1), ("median", 50), ("worst", 100)]:
        values = points[["cmax", "lmax"]].to_numpy(float)
        expected = moocore.eaf(values, sets=points.trial.to_numpy(), percentiles=[percentile])
        # The last point only draws the staircase on to the right.
        drawn = curves[curves.series == level][["x", "y"]].to_numpy()[:-1]
        assert drawn.tolist() == sorted(expected[:, :2].tolist())


def test_paired_intervals_of_parameters_match_scipy(tmp_path):
    (tmp_path / "mine.py").write_text(SHUFFLER)
    (tmp_path / "s.toml").write_text(SWEEP)
    schedlab_in(tmp_path, "run", "s.toml", "--out", "out")
    schedlab_in(tmp_path, "export", "out")
    table = scores(tmp_path / "out", "long-short", "IGD+")
    rows = exported(tmp_path / "out", "parameters").query("measure.str.startswith('IGD+') and algorithm != paired_with")
    assert len(rows) == 2
    for row in rows.itertuples():
        interval = stats.ttest_rel(table[row.algorithm], table[row.paired_with]).confidence_interval()
        assert row.high == pytest.approx(table[row.paired_with].mean() + interval.high)


def test_median_attainment_matches_moocore(out):
    page = (out / "report.html").read_text()
    instance = page.split("long-short: the front with the widest gap")[2].split("The instance is ")[1].split(".<")[0]
    points = pd.read_parquet(out / "points.parquet")
    points = points[(points.instance_id == instance) & (points.algorithm == "nsga2")]
    expected = moocore.eaf(points[["cmax", "lmax"]].to_numpy(float), sets=points.trial.to_numpy(), percentiles=[50])
    drawn = exported(out, "figures/front-worst-long-short").query("series == 'nsga2'")
    assert drawn[["x", "y"]].to_numpy().tolist() == sorted(expected[:, :2].tolist())


def test_signed_rank_tests_match_scipy(out):
    pairs = exported(out, "pairwise-by-family").query("family != 'all families'")
    for (family, measure), rows in pairs.groupby(["family", "measure"]):
        table = scores(out, family, measure)
        for row in rows.itertuples():
            differences = np.round((table[row.first] - table[row.second]).to_numpy(), 9)
            assert (row.wins, row.losses) == ((differences < 0).sum(), (differences > 0).sum())
            assert row.p == pytest.approx(signed_rank_p(differences), rel=1e-6)
            nonzero = differences[differences != 0]
            ranks = stats.rankdata(abs(nonzero))
            assert row.effect_size == pytest.approx((ranks * np.sign(nonzero)).sum() / max(ranks.sum(), 1))
        rising = rows.sort_values("p")
        holm = np.minimum(np.maximum.accumulate(rising.p * np.arange(len(rising), 0, -1)), 1)
        assert list(rising.p_after_holm) == pytest.approx(list(holm))
    decided = pairs.wins + pairs.losses
    assert decided.min() <= 50 < decided.max()


def test_friedmans_test_matches_scipy(out):
    tests = exported(out, "friedman").query("family != 'all families'")
    assert len(tests) == 6
    for test in tests.itertuples():
        table = scores(out, test.family, test.measure)
        expected = stats.friedmanchisquare(*table.to_numpy().T)
        assert (test.statistic, test.p) == pytest.approx((expected.statistic, expected.pvalue), rel=1e-6, abs=0)
        ranks = exported(out, "ranking").query("family == @test.family and measure == @test.measure")
        assert dict(zip(ranks.algorithm, ranks.mean_rank, strict=True)) == pytest.approx(
            dict(table.rank(axis=1).mean())
        )


def test_shares_match_scipy(out):
    runs = pd.read_parquet(out / "runs.parquet").query("family == 'long-short' and algorithm == 'lazarev'")
    summary = exported(out, "summary").query("family == 'long-short' and algorithm == 'lazarev'").iloc[0]
    interval = stats.binomtest(int((runs.gap == 0).sum()), int(runs.gap.count())).proportion_ci(method="wilson")
    assert (summary.share_optimal_low, summary.share_optimal_high) == pytest.approx(tuple(interval))


def test_compare_matches_scipy(out):
    (out.parent / "more.toml").write_text(STUDY.replace("30_000", "100_000"))
    schedlab_in(out.parent, "run", "more.toml", "--out", "more")
    rows = map(json.loads, schedlab_in(out.parent, "compare", "out", "more", "--json").splitlines())
    row = next(row for row in rows if (row["algorithm"], row["measure"]) == ("anneal", "Lmax"))
    differences = scores(out.parent / "more", "long-short", "Lmax").anneal - scores(out, "long-short", "Lmax").anneal
    assert row["mean_change"] == pytest.approx(differences.mean())
    assert row["p"] == pytest.approx(signed_rank_p(differences.to_numpy()))
