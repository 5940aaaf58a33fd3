//! Algorithms against each other on the same instances: mean ranks, and tests of each pair.

mod diagram;
mod event;
mod sentences;

use std::collections::BTreeMap;

use schedlab_analysis::contest::{Contest, MOST_FOR_ALL_PAIRS, Pair, Verdict};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::scores::Scores;
use schedlab_analysis::settings::Name;

use self::event::{Entrants, Event, HYPERVOLUME, IGD_PLUS, RankedBy};
use crate::section::{Families, Section};
use crate::table::{Cell, Row, Table};
use crate::yardstick::cost_title;

/// The terminal shows this many rows of a large contest.
const LEADING_ROWS: usize = 10;

pub(super) fn section(results: &Results, families: &Families<'_>) -> Section {
    let mut section = Section::titled("Ranking");
    let mut events = Vec::new();
    let mut brief_rows = Vec::new();
    let mut disagreements = Vec::new();
    let mut entrants_of_families = Vec::new();
    for (family, runs) in families {
        let entrants = Entrants::of(runs);
        let event = |by: RankedBy| {
            let scores = Scores::new(runs, by.score, |_| true);
            Event::new(results, &family.name, by, &entrants, &scores)
        };
        let indicators = [IGD_PLUS, HYPERVOLUME].into_iter();
        let indicators = indicators.filter(|_| family.objective.is_front());
        let mut own: Vec<Event<'_>> = indicators.filter_map(event).collect();
        if let [main, second] = &own[..] {
            disagreements.extend(sentences::disagreement(main, second));
        }
        own.extend(event(RankedBy::cost(cost_title(family.objective))));
        if let Some(main) = own.first() {
            section.findings.extend(sentences::finding(main));
            let shown = if main.contest.is_large() {
                LEADING_ROWS
            } else {
                usize::MAX
            };
            brief_rows.extend(rank_rows(main).into_iter().take(shown));
        }
        events.extend(own);
        entrants_of_families.push(entrants);
    }
    // A disagreement qualifies a ranking, so the first must not wait behind all the other families.
    let after_first = section.findings.len().min(1);
    section.findings.splice(
        after_first..after_first,
        disagreements.drain(..disagreements.len().min(1)),
    );
    section.findings.extend(disagreements);

    let all_runs: Vec<&Run> = results.runs.iter().collect();
    let all_entrants = Entrants::of(&all_runs);
    let whole_study = Name {
        shown: "all families".to_owned(),
        stem: "all".to_owned(),
    };
    if families.len() > 1 {
        let is_everywhere = |algorithm| {
            entrants_of_families
                .iter()
                .all(|entrants| entrants.scheduling.contains(&algorithm))
        };
        let by = RankedBy::cost("best value");
        let scores = Scores::new(&all_runs, by.score, is_everywhere);
        events.extend(Event::new(
            results,
            &whole_study,
            by,
            &all_entrants,
            &scores,
        ));
    }
    section.add_figures(
        "On each instance, the algorithms are ranked by the mean of their trials; one without a schedule ranks last. \
         The ranking over all families depends on how many instances the study has of each.",
        events.iter().filter_map(|event| diagram::diagram(results, event)),
    );
    if results.has_searching_algorithm() && !brief_rows.is_empty() {
        section.lead_with("");
        section.brief_table = Some(Table::new("ranking", "", brief_rows));
    }
    add_tables(&mut section, &events);
    let is_heuristic = |algorithm| all_entrants.heuristics.contains(&algorithm);
    let pooled = Contest::new(
        &Scores::new(&all_runs, Run::gap_to_best, is_heuristic),
        &results.algorithms,
    );
    section.add_table(
        "pairwise",
        "The same test of the least cost over the whole study, with Holm's correction over all pairs. \
         Algorithms that proved all their answers are left out.",
        pooled.pairs.iter().map(|pair| pair_row(&results.algorithms, pair)),
    );
    section
}

fn add_tables(section: &mut Section, events: &[Event<'_>]) {
    let mut caption = "Mean ranks, where 1 is best, on the distinct instances on which all these algorithms ran. Two \
                       algorithms share a letter exactly if their test could have told them apart and did not."
        .to_owned();
    if events.iter().any(|event| event.contest.is_large()) {
        caption += &format!(
            " Of more than {MOST_FOR_ALL_PAIRS} algorithms, only the best member of each solver's sweep is tested \
             against all others, and the letter marks those that cannot be told apart from the best heuristic."
        );
    }
    section.add_table("ranking", &caption, events.iter().flat_map(rank_rows));
    section.add_table(
        "friedman",
        "Friedman's test of whether any algorithm differs from the others. Kendall's W is its effect size, from 0 \
         to 1 for instances that all rank the algorithms alike.",
        events.iter().filter_map(friedman_row),
    );
    let pair_rows = events.iter().flat_map(|event| {
        let pairs = event.contest.pairs.iter();
        pairs.map(|pair| labelled(event, pair_row(event.names, pair)))
    });
    section.add_table(
        "pairwise-by-family",
        "The first against the second, on the distinct instances on which both ran. Giving no schedule counts as the \
         greatest loss, but is left out of the mean difference. The test is Wilcoxon's \
         two-sided signed-rank test with ties dropped, and Holm's correction covers each family and measure. The \
         effect size is the rank-biserial correlation. It and the difference are negative if the first is better.",
        pair_rows,
    );
}

fn labelled(event: &Event<'_>, cells: Row) -> Row {
    let labels = [
        ("family", Cell::text(&event.scope.shown)),
        ("measure", Cell::text(event.by.title)),
    ];
    labels.into_iter().chain(cells).collect()
}

fn pair_row(names: &[String], pair: &Pair) -> Row {
    vec![
        ("first", Cell::text(&names[pair.first])),
        ("second", Cell::text(&names[pair.second])),
        ("wins", Cell::count(pair.test.negative)),
        ("ties", Cell::count(pair.test.zero)),
        ("losses", Cell::count(pair.test.positive)),
        ("mean difference", Cell::Number(pair.test.mean)),
        ("p", Cell::Probability(Some(pair.test.p))),
        ("p after Holm", Cell::Probability(Some(pair.adjusted_p))),
        ("effect size", Cell::Number(Some(pair.test.effect))),
    ]
}

/// The letters of each algorithm that has any.
fn letters(event: &Event<'_>) -> BTreeMap<usize, String> {
    let contest = &event.contest;
    let mut standings = event.standings();
    let groups = match event.contenders().first() {
        _ if !contest.is_large() => contest.groups(&standings),
        Some(&best) => {
            standings.retain(|&other| {
                other == best || contest.verdict(best, other) == Some(Verdict::Indistinct)
            });
            vec![standings]
        }
        None => Vec::new(),
    };
    let alphabet = ('a'..='z').chain('A'..='Z').chain('À'..);
    let mut letters: BTreeMap<usize, String> = BTreeMap::new();
    for (group, letter) in groups.into_iter().zip(alphabet) {
        for algorithm in group {
            letters.entry(algorithm).or_default().push(letter);
        }
    }
    letters
}

fn rank_rows(event: &Event<'_>) -> Vec<Row> {
    let Some(ranking) = &event.contest.ranking else {
        return Vec::new();
    };
    let letters = letters(event);
    let has_too_few_instances = event.contest.has_too_few_instances();
    let row = |&(algorithm, mean_rank): &(usize, f64)| {
        let group = if !event.entrants.scheduling.contains(&algorithm) {
            "no schedule"
        } else if has_too_few_instances {
            "too few instances"
        } else {
            letters.get(&algorithm).map_or("", String::as_str)
        };
        let cells = vec![
            ("algorithm", Cell::text(&event.names[algorithm])),
            ("instances", Cell::count(ranking.instances)),
            ("mean rank", Cell::Number(Some(mean_rank))),
            ("group", Cell::text(group)),
        ];
        labelled(event, cells)
    };
    ranking.order.iter().map(row).collect()
}

fn friedman_row(event: &Event<'_>) -> Option<Row> {
    let ranking = event.contest.ranking.as_ref()?;
    let cells = vec![
        ("algorithms", Cell::count(ranking.order.len())),
        ("instances", Cell::count(ranking.instances)),
        ("statistic", Cell::Number(Some(ranking.test.statistic))),
        ("p", Cell::Probability(Some(ranking.test.p))),
        ("Kendall W", Cell::Number(Some(ranking.test.concordance))),
    ];
    Some(labelled(event, cells))
}
