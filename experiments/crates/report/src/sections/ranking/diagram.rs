//! The diagram of mean ranks.

use schedlab_analysis::results::Results;

use super::event::Event;
use crate::drawing::{LEAST_INSTANCES_DRAWN, algorithm_series};
use crate::figure::{Axis, Figure, Mark, Series};
use crate::palette::Style;
use crate::typeset::{counted, p_value};

/// In a study that is not about heuristics, a ranking on fewer instances gets no diagram.
const LEAST_INSTANCES_UNASKED: usize = 30;

/// A row for each algorithm, and below them a bar for each stretch that the tests cannot tell apart.
pub(super) fn diagram(results: &Results, event: &Event<'_>) -> Option<Figure> {
    let contest = &event.contest;
    let ranking = contest.ranking.as_ref()?;
    let least_instances = match results.has_searching_algorithm() {
        true => LEAST_INSTANCES_DRAWN,
        false => LEAST_INSTANCES_UNASKED,
    };
    if ranking.instances < least_instances || event.contenders().len() < 2 {
        return None;
    }
    let mut drawn = event.standings();
    drawn.retain(|algorithm| contest.finalists.contains(algorithm));
    let ranks: Vec<f64> = drawn
        .iter()
        .filter_map(|&algorithm| event.mean_rank(algorithm))
        .collect();
    let stretches = contest.stretches(&drawn);
    let bar_height = |stretch: usize| -0.8 - 0.45 * stretch as f64;
    let mut series = Vec::new();
    for (place, (&algorithm, &rank)) in drawn.iter().zip(&ranks).enumerate() {
        let row = (drawn.len() - 1 - place) as f64;
        if let Some(lowest) = stretches
            .iter()
            .rposition(|stretch| stretch.contains(&place))
        {
            let stem = [(rank, row), (rank, bar_height(lowest))];
            series.push(Series::new("guide", Style::GUIDE, Mark::Guide, stem).outside_legend());
        }
        series.push(
            algorithm_series(results, algorithm, Mark::Markers, [(rank, row)]).outside_legend(),
        );
    }
    let worst_rank = ranking.order.len() as f64;
    let overhang = 0.012 * worst_rank;
    for (place, stretch) in stretches.iter().enumerate() {
        let ends = [
            ranks[stretch.start] - overhang,
            ranks[stretch.end - 1] + overhang,
        ];
        let ends = ends.map(|end| (end, bar_height(place)));
        let mut bar = Series::new("cannot be told apart", Style::BLACK, Mark::Bar, ends);
        bar.is_in_legend = place == 0;
        series.push(bar);
    }
    let names = drawn
        .iter()
        .rev()
        .map(|&algorithm| event.names[algorithm].clone());
    let figure = Figure::of_series(
        &format!(
            "ranks-{}-{}",
            event.by.stem.replace('Σ', "sum-").to_lowercase(),
            event.scope.stem
        ),
        &format!("{}: ranks by {}", event.scope.shown, event.by.title),
        Axis::linear("mean rank (1 is best)")
            .including(1.0)
            .including(worst_rank),
        Axis::named("", names),
        series,
    );
    let bars = match contest.has_too_few_instances() {
        true => format!(
            "There are too few instances to test the pairs, which takes at least {}.",
            contest.instances_needed
        ),
        false => "A bar joins algorithms that signed-rank tests cannot tell apart at 5%, after Holm's correction.".to_owned(),
    };
    Some(figure?.with_caption(format!(
        "{}; Friedman's test gives {}, with Kendall's W = {:.2}. {bars}",
        counted(ranking.instances, "instance"),
        p_value(ranking.test.p),
        ranking.test.concordance
    )))
}
