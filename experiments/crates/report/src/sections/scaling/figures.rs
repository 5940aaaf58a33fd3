//! Time, work and the share of time-outs against n, for the algorithms on one setting.

use schedlab_analysis::growth::{Fit, Model, Observation, Spread};
use schedlab_analysis::results::Results;

use super::measured::{Measured, Scaling};
use crate::drawing::{algorithm_series, factor_axis};
use crate::figure::{Axis, Figure, Mark, Point, Series};
use crate::palette::Marker;
use crate::typeset::decimals_of_base;

const TREND_STEPS: u32 = 24;

pub(super) fn figures(results: &Results, scalings: &[Scaling<'_>]) -> Vec<Figure> {
    let name = &scalings[0].setting.name;
    let figure = |stem: &str, what: &str, y: Axis, series: Vec<Series>, caption: &str| {
        let figure = Figure::of_series(
            &format!("scaling-{stem}-{}", name.stem),
            &format!("{}: {what} against size", name.shown),
            factor_axis("n", &series),
            y,
            series,
        );
        Some(figure?.with_caption(caption))
    };
    let clock = scalings[0].clock;
    let has_one_clock = scalings.iter().all(|scaling| scaling.clock == clock);
    let mut times = Vec::new();
    let mut works = Vec::new();
    let mut shares = Vec::new();
    let is_featured = |scaling: &&Scaling<'_>| results.is_featured(scaling.algorithm);
    for scaling in scalings.iter().filter(is_featured) {
        let Scaling {
            algorithm,
            time,
            work,
            ..
        } = scaling;
        let remark = match has_one_clock {
            true => String::new(),
            false => format!(" ({})", scaling.clock.title()),
        };
        times.extend(series(results, *algorithm, time, &remark));
        works.extend(series(results, *algorithm, work, ""));
        if time.growth.is_some() && time.spreads().any(|(_, spread)| spread.limit.is_some()) {
            let share = |(n, spread): (u64, Spread)| (n as f64, 100.0 * spread.share_cut_off());
            shares.push(algorithm_series(
                results,
                *algorithm,
                Mark::Line,
                time.spreads().map(share),
            ));
        }
    }
    let mut caption = "Medians over the instances, with bars between the quartiles. The line is the fitted curve \
                       where the legend gives an exponent or a base."
        .to_owned();
    if scalings.iter().any(|scaling| scaling.runs_cut_off > 0) {
        caption += " A cross marks a size at which half of the instances or more were cut off.";
    }
    let time_label = if has_one_clock { clock.title() } else { "time" };
    let figures = [
        figure(
            "time",
            "time",
            Axis::logarithmic(format!("{time_label} (seconds)")),
            times,
            &caption,
        ),
        figure(
            "work",
            "work",
            Axis::logarithmic("work (steps)"),
            works,
            &caption,
        ),
        figure(
            "cut-off",
            "share cut off",
            Axis::percent("instances cut off or failed (%)"),
            shares,
            "A median stands while this share is below 50%.",
        ),
    ];
    figures.into_iter().flatten().collect()
}

/// The medians, and crosses where there is none.
fn series(results: &Results, algorithm: usize, measured: &Measured, remark: &str) -> [Series; 2] {
    let mut medians = Vec::new();
    let mut limits = Vec::new();
    for (n, spread) in measured.spreads() {
        let x = n as f64;
        match spread.middle() {
            Some(Observation::Finished(y)) => medians.push(Point {
                x,
                y,
                interval: quartiles(&spread),
            }),
            Some(Observation::CutOff(limit)) => limits.push((x, limit)),
            None => {}
        }
    }
    let mut line = algorithm_series(results, algorithm, Mark::Line, medians);
    line.label += remark;
    if let Some(fit) = measured.growth.and_then(|growth| growth.verdict()) {
        let rate = fit.rate.value;
        line.label += &match fit.curve.model {
            Model::Power => format!(", slope {rate:.2}"),
            Model::Exponential => format!(", base {rate:.*}", decimals_of_base(rate)),
        };
        line.trend = trend(fit);
    }
    let mut crosses = algorithm_series(results, algorithm, Mark::Markers, limits);
    crosses.label += ", cut off";
    crosses.is_in_legend = line.points.is_empty();
    crosses.style.marker = Marker::Cross;
    [line, crosses]
}

/// An upper quartile among the time-outs is drawn at their limit.
fn quartiles(spread: &Spread) -> Option<(f64, f64)> {
    let low = spread.quantile(0.25).filter(|&low| low > 0.0)?;
    let high = spread
        .quantile(0.75)
        .or(spread.limit)?
        .max(spread.median()?);
    (low < high).then_some((low, high))
}

fn trend(fit: Fit) -> Vec<(f64, f64)> {
    let span = fit.to_n as f64 / fit.from_n as f64;
    let size = |step| fit.from_n as f64 * span.powf(f64::from(step) / f64::from(TREND_STEPS));
    let sizes = (0..=TREND_STEPS).map(size);
    sizes.map(|n| (n, fit.curve.at(n))).collect()
}
