//! Algorithms against each other on the same instances: mean ranks, and tests of each pair.

use std::collections::BTreeSet;

use schedlab::Objective;

use super::{
    Families, LEAST_INSTANCES_DRAWN, Section, algorithm_series, compares_heuristics, cost_name,
};
use crate::figure::{Axis, Figure, Mark, Series};
use crate::palette::Style;
use crate::table::{Cell, Row, Table};
use crate::typeset::{counted, listed, p_value, whole};
use schedlab_analysis::ranking::{Measure, Pair, Ranking, Scores};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Name;

/// In a study that is not about heuristics, a ranking on fewer instances gets no diagram and no finding.
const LEAST_INSTANCES_UNASKED: usize = 30;

/// All algorithms on one family, or on the whole study, by one measure.
struct Contest<'a> {
    scope: &'a Name,
    measure: &'static str,
    pairs: Vec<Pair>,
    ranking: Option<Ranking>,
    /// The algorithms that do not prove all their answers there.
    heuristics: BTreeSet<usize>,
}

fn heuristics(runs: &[&Run]) -> BTreeSet<usize> {
    let mut heuristics = BTreeSet::new();
    heuristics.extend(
        runs.iter()
            .filter(|run| run.is_unproved() || run.came_to_nothing())
            .map(|run| run.algorithm),
    );
    heuristics
}

impl<'a> Contest<'a> {
    /// `None` if all algorithms always tie.
    fn new(scope: &'a Name, measure: &'static str, scores: &Scores, runs: &[&Run]) -> Option<Self> {
        let pairs = scores.pairs();
        pairs
            .iter()
            .any(|pair| pair.test.zero < pair.test.count())
            .then(|| Self {
                scope,
                measure,
                pairs,
                ranking: scores.ranking(),
                heuristics: heuristics(runs),
            })
    }

    fn labelled(&self, cells: Row) -> Row {
        let labels = [
            ("family", Cell::text(&self.scope.shown)),
            ("measure", Cell::text(self.measure)),
        ];
        labels.into_iter().chain(cells).collect()
    }
}

pub(super) fn section(results: &Results, families: &Families<'_>) -> Section {
    let mut section = Section::titled("Ranking");
    let mut contests = Vec::new();
    let mut brief_rows = Vec::new();
    for (family, runs) in families {
        let contest = |name, measure| {
            Contest::new(
                &family.name,
                name,
                &Scores::new(runs, measure, |_| true),
                runs,
            )
        };
        let by_volume = (family.objective != Objective::Lmax)
            .then(|| contest("hypervolume", Measure::Hypervolume));
        let by_cost = contest(cost_name(family.objective), Measure::Cost);
        let own: Vec<Contest<'_>> = by_volume.flatten().into_iter().chain(by_cost).collect();
        if let Some(main) = own.first() {
            section.findings.extend(finding(results, main));
            brief_rows.extend(rank_rows(results, main));
        }
        contests.extend(own);
    }
    let all_runs: Vec<&Run> = results.runs.iter().collect();
    let whole_study = Name {
        shown: "all families".to_owned(),
        stem: "all".to_owned(),
    };
    if families.len() > 1 {
        let is_everywhere = |algorithm| {
            let has_it = |runs: &[&Run]| {
                runs.iter()
                    .any(|run| run.algorithm == algorithm && run.front_size > 0)
            };
            families.iter().all(|(_, runs)| has_it(runs))
        };
        let scores = Scores::new(&all_runs, Measure::Cost, is_everywhere);
        contests.extend(Contest::new(&whole_study, "best value", &scores, &all_runs));
    }
    section.add_figures(
        "On each instance, the algorithms are ranked by the mean of their trials; one without a schedule ranks last. \
         The ranking over all families depends on how many instances the study has of each.",
        contests.iter().filter_map(|contest| diagram(results, contest)),
    );
    if compares_heuristics(results) && !brief_rows.is_empty() {
        section.lead_with("");
        section.brief_table = Some(Table::new("ranking", "", brief_rows));
    }
    section.add_table(
        "ranking",
        "Mean ranks, where 1 is best, on the distinct instances on which all these algorithms ran. Algorithms that \
         share a letter cannot be told apart.",
        contests.iter().flat_map(|contest| rank_rows(results, contest)),
    );
    section.add_table(
        "friedman",
        "Friedman's test of whether any algorithm differs from the others. Kendall's W is its effect size, from 0 \
         to 1 for instances that all rank the algorithms alike.",
        contests.iter().filter_map(friedman_row),
    );
    section.add_table(
        "pairwise-by-family",
        "The first against the second, on the distinct instances on which both ran. Giving no schedule counts as the \
         greatest loss, but is left out of the mean difference. The test is Wilcoxon's \
         two-sided signed-rank test with ties dropped, and Holm's correction covers each family and measure. The \
         effect size is the rank-biserial correlation. It and the difference are negative if the first is better.",
        contests.iter().flat_map(|contest| contest.pairs.iter().map(|pair| contest.labelled(pair_row(results, pair)))),
    );
    let heuristics = heuristics(&all_runs);
    let pooled = Scores::new(&all_runs, Measure::Cost, |algorithm| {
        heuristics.contains(&algorithm)
    });
    section.add_table(
        "pairwise",
        "The same test of the best Lmax (or fmax) over the whole study, with Holm's correction over all rows. \
         Algorithms that proved all their answers are left out.",
        pooled.pairs().iter().map(|pair| pair_row(results, pair)),
    );
    section
}

fn is_telling(results: &Results, ranking: &Ranking) -> bool {
    let least = if compares_heuristics(results) {
        LEAST_INSTANCES_DRAWN
    } else {
        LEAST_INSTANCES_UNASKED
    };
    ranking.instances >= least
}

fn pair_row(results: &Results, pair: &Pair) -> Row {
    vec![
        ("first", Cell::text(&results.algorithms[pair.first])),
        ("second", Cell::text(&results.algorithms[pair.second])),
        ("wins", Cell::count(pair.test.negative)),
        ("ties", Cell::count(pair.test.zero)),
        ("losses", Cell::count(pair.test.positive)),
        ("mean difference", Cell::Number(pair.test.mean)),
        ("p", Cell::Probability(Some(pair.test.p))),
        ("p after Holm", Cell::Probability(Some(pair.adjusted_p))),
        ("effect size", Cell::Number(Some(pair.test.effect))),
    ]
}

fn rank_rows(results: &Results, contest: &Contest<'_>) -> Vec<Row> {
    let Some(ranking) = &contest.ranking else {
        return Vec::new();
    };
    let groups = ranking.groups(&contest.pairs);
    let row = |(place, &(algorithm, mean_rank)): (usize, &(usize, f64))| {
        let lettered = groups.iter().zip(('a'..='z').chain('A'..));
        let letters: String = lettered
            .filter(|(group, _)| group.contains(&place))
            .map(|(_, letter)| letter)
            .collect();
        contest.labelled(vec![
            ("algorithm", Cell::text(&results.algorithms[algorithm])),
            ("instances", Cell::count(ranking.instances)),
            ("mean rank", Cell::Number(Some(mean_rank))),
            ("group", Cell::text(letters)),
        ])
    };
    ranking.order.iter().enumerate().map(row).collect()
}

fn friedman_row(contest: &Contest<'_>) -> Option<Row> {
    let ranking = contest.ranking.as_ref()?;
    Some(contest.labelled(vec![
        ("algorithms", Cell::count(ranking.order.len())),
        ("instances", Cell::count(ranking.instances)),
        ("statistic", Cell::Number(Some(ranking.test.statistic))),
        ("p", Cell::Probability(Some(ranking.test.p))),
        ("Kendall W", Cell::Number(Some(ranking.test.concordance))),
    ]))
}

/// A row for each algorithm, and below them a bar for each group.
fn diagram(results: &Results, contest: &Contest<'_>) -> Option<Figure> {
    let ranking = contest
        .ranking
        .as_ref()
        .filter(|ranking| is_telling(results, ranking) && contest.heuristics.len() > 1)?;
    let count = ranking.order.len();
    let groups = ranking.groups(&contest.pairs);
    let bar_height = |group: usize| -0.8 - 0.45 * group as f64;
    let mut series = Vec::new();
    for (place, &(algorithm, rank)) in ranking.order.iter().enumerate() {
        let row = (count - 1 - place) as f64;
        if let Some(lowest) = groups.iter().rposition(|group| group.contains(&place)) {
            let stem = [(rank, row), (rank, bar_height(lowest))];
            series.push(Series::new("guide", Style::GUIDE, Mark::Guide, stem).outside_legend());
        }
        series.push(
            algorithm_series(results, algorithm, Mark::Markers, [(rank, row)]).outside_legend(),
        );
    }
    let overhang = 0.012 * count as f64;
    for (place, group) in groups.iter().enumerate() {
        let ends = [
            ranking.order[group.start].1 - overhang,
            ranking.order[group.end - 1].1 + overhang,
        ];
        let mut bar = Series::new(
            "cannot be told apart",
            Style::BLACK,
            Mark::Bar,
            ends.map(|end| (end, bar_height(place))),
        );
        bar.is_in_legend = place == 0;
        series.push(bar);
    }
    let names = ranking
        .order
        .iter()
        .rev()
        .map(|&(algorithm, _)| results.algorithms[algorithm].clone());
    let figure = Figure::of_series(
        &format!(
            "ranks-{}-{}",
            contest.measure.to_lowercase(),
            contest.scope.stem
        ),
        &format!("{}: ranks by {}", contest.scope.shown, contest.measure),
        Axis::linear("mean rank (1 is best)")
            .including(1.0)
            .including(count as f64),
        Axis::named("", names),
        series,
    );
    Some(figure?.with_caption(format!(
        "{}; Friedman's test gives {}, with Kendall's W = {:.2}. A bar joins algorithms that signed-rank tests \
         cannot tell apart at 5%, after Holm's correction.",
        counted(ranking.instances, "instance"),
        p_value(ranking.test.p),
        ranking.test.concordance
    )))
}

/// On the heuristics alone, since it is no news that a proved optimum wins.
fn finding(results: &Results, contest: &Contest<'_>) -> Option<String> {
    let name = |algorithm: usize| results.algorithms[algorithm].as_str();

    let is_heuristic = |algorithm: &usize| contest.heuristics.contains(algorithm);
    let pairs: Vec<&Pair> = contest
        .pairs
        .iter()
        .filter(|pair| [pair.first, pair.second].iter().all(is_heuristic))
        .collect();
    if let [pair] = pairs[..] {
        return compares_heuristics(results).then(|| pair_finding(results, contest, pair));
    }
    let ranking = contest
        .ranking
        .as_ref()
        .filter(|ranking| is_telling(results, ranking) && !pairs.is_empty())?;
    let &(best, rank) = ranking
        .order
        .iter()
        .find(|(algorithm, _)| is_heuristic(algorithm))?;
    let close = pairs
        .iter()
        .filter(|pair| !pair.differs() && [pair.first, pair.second].contains(&best));
    let close: Vec<&str> = close
        .map(|pair| {
            name(if pair.first == best {
                pair.second
            } else {
                pair.first
            })
        })
        .collect();
    let has_exact = ranking
        .order
        .iter()
        .any(|(algorithm, _)| !is_heuristic(algorithm));
    let others = if has_exact {
        "every other heuristic"
    } else {
        "each of the others"
    };
    let rest = match close.is_empty() {
        true => format!("and differs significantly from {others}"),
        false => format!("but cannot be told apart from {}", listed(&close)),
    };
    Some(format!(
        "On {}, {} ranks first{} by {} (mean rank {rank:.2} on {}), {rest}.",
        contest.scope.shown,
        name(best),
        if has_exact {
            " among the heuristics"
        } else {
            ""
        },
        contest.measure,
        counted(ranking.instances, "instance")
    ))
}

fn pair_finding(results: &Results, contest: &Contest<'_>, pair: &Pair) -> String {
    let mut names = [pair.first, pair.second].map(|algorithm| &results.algorithms[algorithm]);
    let mut wins = [pair.test.negative, pair.test.positive];
    if pair.test.effect > 0.0 {
        names.reverse();
        wins.reverse();
    }
    let [leader, other] = names;
    let scope = &contest.scope.shown;
    let measure = contest.measure;
    let instances = counted(pair.test.count(), "instance");
    if wins == [0, 0] {
        return format!("On {scope}, {leader} and {other} tie in {measure} on {instances}.");
    }
    let [better, worse] = wins.map(whole);
    let verdict = if pair.differs() {
        "significant"
    } else {
        "not significant"
    };
    format!(
        "On {scope}, {leader} has a better {measure} than {other} on {better} of {instances} and a worse one on \
         {worse}, which is {verdict} ({}).",
        p_value(pair.adjusted_p)
    )
}
