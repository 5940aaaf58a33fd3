//! How time and work grow with n: as a power, exponentially, or undecided.

mod figures;
mod measured;

use std::collections::BTreeSet;

use schedlab::RunningTime;
use schedlab_analysis::growth::{
    Challenge, Doubt, Fit, Growth, LEAST_SIZES, Model, plain_exponent,
};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::statistics::Estimate;
use schedlab_analysis::{by_algorithm, grouped};

pub(crate) use self::measured::reports_its_time;
use self::measured::{Measured, Scaling};
use crate::section::{Families, Section};
use crate::table::{Cell, Row, Table};
use crate::typeset::{decimals_of_base, formula, interval, number, scientific, whole};

/// Below this, caches and the clock itself blur the growth, and a verdict is no finding.
const TELLING_SECONDS: f64 = 1e-3;
/// Of more settings than this, only those with such times are drawn.
const FEW_SETTINGS: usize = 6;
const MINUTE: f64 = 60.0;
const HOUR: f64 = 3600.0;

const CAPTION: &str = "A power of n and an exponential, each plus a constant, are fitted to the median of each \
    size, and the intervals are 95% bootstrap intervals. A median stands while fewer than half of its instances \
    were cut off or failed. Each error is the factor by which a model misses the largest sizes when it is fitted \
    on the others. The sizes for a minute and an hour extend the curve beyond what was measured.";

/// The files for programs keep their older columns first.
const SHOWN_COLUMNS: [&str; 18] = [
    "family",
    "algorithm",
    "model",
    "time exponent",
    "base",
    "n in a minute",
    "n in an hour",
    "work model",
    "work exponent",
    "work base",
    "published bound",
    "from n",
    "to n",
    "runs cut off",
    "clock",
    "power error",
    "exponential error",
    "remark",
];

pub(crate) fn section(results: &Results, families: &Families<'_>) -> Section {
    let settings = settings(results, families);
    let mut section = Section::titled("Scaling");
    let of_algorithms = grouped(settings.iter().flatten(), |scaling| {
        Some(scaling.algorithm).filter(|&algorithm| results.is_featured(algorithm))
    });
    let mut steepest: Vec<&Scaling<'_>> = Vec::new();
    for scalings in of_algorithms.values() {
        let telling = scalings.iter().filter(|scaling| is_telling(scaling));
        steepest.extend(telling.max_by(|a, b| steepness(a).total_cmp(&steepness(b))));
    }
    steepest.sort_by(|a, b| steepness(b).total_cmp(&steepness(a)));
    for scaling in steepest {
        let is_one_of_several = of_algorithms[&scaling.algorithm].len() > 1;
        section
            .findings
            .extend(finding(results, scaling, is_one_of_several));
    }
    let is_drawn = |scalings: &&Vec<Scaling<'_>>| {
        settings.len() <= FEW_SETTINGS || scalings.iter().any(is_telling)
    };
    let drawn = settings.iter().filter(is_drawn);
    section.add_figures(
        "Work is a count of steps that is the same on every machine.",
        drawn.flat_map(|scalings| figures::figures(results, scalings)),
    );
    if !section.findings.is_empty() {
        section.lead_with("scaling-time");
    }
    let rows = settings
        .iter()
        .flatten()
        .map(|scaling| row(results, scaling));
    section.add(Table::new("scaling", CAPTION, rows).showing(&SHOWN_COLUMNS));
    section
}

/// The algorithms on each setting that was run at enough sizes.
fn settings<'a>(results: &'a Results, families: &Families<'_>) -> Vec<Vec<Scaling<'a>>> {
    let mut settings = Vec::new();
    for (_, runs) in families {
        let setting = |run: &&Run| Some(results.case_of(run).setting());
        for runs in grouped(runs.iter().copied(), setting).into_values() {
            let sizes: BTreeSet<u64> = runs.iter().map(|run| results.case_of(run).n()).collect();
            if sizes.len() >= LEAST_SIZES {
                let algorithms = by_algorithm(&runs).into_values();
                settings.push(algorithms.map(|runs| Scaling::of(results, &runs)).collect());
            }
        }
    }
    settings
}

fn verdict(measured: &Measured) -> Option<Fit> {
    measured.growth?.verdict()
}

fn is_telling(scaling: &Scaling<'_>) -> bool {
    let largest = scaling.time.medians().next_back();
    scaling.runs_cut_off > 0 || largest.is_some_and(|(_, seconds)| seconds >= TELLING_SECONDS)
}

/// Any exponential is steeper than any power, and no verdict comes last.
fn steepness(scaling: &Scaling<'_>) -> f64 {
    verdict(&scaling.time).map_or(0.0, |fit| match fit.curve.model {
        Model::Power => fit.rate.value,
        Model::Exponential => 1000.0 * fit.rate.value,
    })
}

fn explanation(doubt: Doubt) -> &'static str {
    match doubt {
        Doubt::TooFewSizes => "too few sizes have a median",
        Doubt::TooLittleGrowth => "a constant dominates the time",
        Doubt::TooNoisy => "the times are too noisy for this range of sizes",
        Doubt::BothFit => "a power and an exponential both fit",
        Doubt::PredictsWorse => "the model that fits better predicts the largest sizes worse",
        Doubt::RefutedByTimeOuts => "runs were cut off where the fitted curve promises quick ones",
    }
}

/// The size that would take this long, rounded.
fn reach(fit: Fit, seconds: f64) -> Option<f64> {
    let n = fit.curve.size_at(seconds)?;
    // An exponential needs its third digit.
    let digits = match fit.curve.model {
        Model::Power => 2.0,
        Model::Exponential => 3.0,
    };
    let unit = 10_f64.powf((n.log10().ceil() - digits).max(0.0));
    Some((n / unit).round() * unit)
}

fn row(results: &Results, scaling: &Scaling<'_>) -> Row {
    let Scaling { time, work, .. } = scaling;
    let model =
        |measured| Cell::text(verdict(measured).map_or("undecided", |fit| fit.curve.model.name()));
    let exponent =
        |measured: &Measured| Cell::Estimate(measured.growth.and_then(|growth| growth.exponent()));
    let base = |measured: &Measured| Cell::Base(measured.growth.and_then(|growth| growth.base()));
    let reach = |seconds| {
        Cell::Count(
            verdict(time)
                .and_then(|fit| reach(fit, seconds))
                .map(|n| n as u64),
        )
    };
    let challenge = time.growth.and_then(|growth| growth.challenge);
    let error = |error: fn(Challenge) -> f64| Cell::Number(challenge.map(error));
    let remark = match time.growth {
        Some(Growth { doubt, .. }) => doubt.map_or("", explanation),
        None => "it runs until it is stopped",
    };
    vec![
        ("family", Cell::text(&scaling.setting.name.shown)),
        (
            "algorithm",
            Cell::text(&results.algorithms[scaling.algorithm]),
        ),
        ("from n", Cell::Count(time.medians().next().map(|(n, _)| n))),
        (
            "to n",
            Cell::Count(time.medians().next_back().map(|(n, _)| n)),
        ),
        ("runs cut off", Cell::count(scaling.runs_cut_off)),
        ("time exponent", exponent(time)),
        (
            "work exponent",
            Cell::Estimate(work_exponent(results, scaling)),
        ),
        (
            "published bound",
            Cell::Formula(published_bound(results, scaling.algorithm)),
        ),
        ("clock", Cell::text(scaling.clock.name())),
        (
            "time fitted from n",
            Cell::Count(time.growth.and_then(|growth| Some(growth.fit?.from_n))),
        ),
        ("remark", Cell::text(remark)),
        ("model", model(time)),
        ("base", base(time)),
        ("work model", model(work)),
        ("work base", base(work)),
        ("n in a minute", reach(MINUTE)),
        ("n in an hour", reach(HOUR)),
        (
            "tested from n",
            Cell::Count(challenge.map(|challenge| challenge.from_n)),
        ),
        ("power error", error(|challenge| challenge.power_error)),
        (
            "exponential error",
            error(|challenge| challenge.exponential_error),
        ),
    ]
}

fn is_polynomial(results: &Results, algorithm: usize) -> bool {
    matches!(
        results.running_time(algorithm),
        Some(RunningTime::Power(_) | RunningTime::PowerTimesLog(_))
    )
}

/// A proved bound settles the model, and work has no start-up. So few sizes still give an exponent.
fn work_exponent(results: &Results, scaling: &Scaling<'_>) -> Option<Estimate> {
    let fitted = scaling.work.growth?.exponent();
    if fitted.is_none() && is_polynomial(results, scaling.algorithm) {
        return plain_exponent(&scaling.work.samples);
    }
    fitted
}

fn published_bound(results: &Results, algorithm: usize) -> String {
    match results.running_time(algorithm) {
        Some(RunningTime::Power(1)) => "n".to_owned(),
        Some(RunningTime::Power(power)) => format!("n^{power}"),
        Some(RunningTime::PowerTimesLog(1)) => "n log n".to_owned(),
        Some(RunningTime::PowerTimesLog(power)) => format!("n^{power} log n"),
        Some(RunningTime::Exponential) => "exponential".to_owned(),
        Some(RunningTime::Anytime) => "anytime".to_owned(),
        _ => "unknown".to_owned(),
    }
}

fn finding(results: &Results, scaling: &Scaling<'_>, is_one_of_several: bool) -> Option<String> {
    let growth = scaling.time.growth?;
    let subject = format!(
        "{} of {}",
        scaling.clock.title(),
        results.algorithms[scaling.algorithm]
    );
    let setting = &scaling.setting.name.shown;
    let Some(fit) = growth.verdict() else {
        let doubt = growth.doubt.filter(|&doubt| doubt != Doubt::TooFewSizes)?;
        let cause = explanation(doubt);
        return Some(format!(
            "On {setting}, the growth of the {subject} is undecided, because {cause}."
        ));
    };
    let (law, rate, decimals) = match fit.curve.model {
        Model::Power => ("as a power", "exponent of n", 2),
        Model::Exponential => ("exponentially", "base", decimals_of_base(fit.rate.value)),
    };
    let mut sentence = format!(
        "On {setting}{}, the {subject} grows {law} up to n = {}: the {rate} is {:.decimals$} (95% interval {})",
        if is_one_of_several {
            ", where its fit is steepest"
        } else {
            ""
        },
        whole(fit.to_n),
        fit.rate.value,
        interval(fit.rate, decimals),
    );
    if is_polynomial(results, scaling.algorithm) {
        let bound = formula(&published_bound(results, scaling.algorithm));
        sentence += &format!(", and the published bound is {bound}");
    }
    let size = |n: f64| if n < 1e6 { number(n) } else { scientific(n) };
    if let Some((minute, hour)) = reach(fit, MINUTE).zip(reach(fit, HOUR)) {
        sentence += &format!(
            "; at this rate a minute would do for n = {}, and an hour for {}",
            size(minute),
            size(hour)
        );
    }
    Some(sentence + ".")
}
