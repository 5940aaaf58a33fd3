//! Measures, for each family, how many proved optima are certified and how long that takes.
//!
//! `cargo run --release -p schedlab-generators --example certificates -- OBJECTIVE COUNT LEAST_N MOST_N STEPS [FAMILY...]`
//!
//! It draws COUNT instances with the family's default parameters. `auto` gets STEPS for each, and the prover
//! gets [`PROOF_FACTOR`] times as many. Times are medians of the ratios on single instances.

use std::error::Error;
use std::time::Instant;

use schedlab::certificate::{check_with_packings, prove_with_packings};
use schedlab::{Instance, Objective, Options, Problem, Status, algorithms, solve};

const PROOF_FACTOR: u64 = 10;

/// Of an instance whose optimum was proved.
struct Measurement {
    is_certified: bool,
    proof_over_solve: f64,
    check_over_proof: f64,
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    let result = work();
    (result, started.elapsed().as_secs_f64())
}

fn measure(
    instance: &Instance,
    objective: Objective,
    steps: u64,
) -> Result<Option<Measurement>, Box<dyn Error>> {
    let auto = algorithms::by_name("auto").ok_or("auto is missing")?;
    let problem = Problem::new(instance, objective)?;
    let mut options = Options::default();
    options.work_limit = Some(steps);
    let (outcome, solving) = timed(|| solve(auto, &problem, &options));
    if outcome.status != Status::Optimal {
        return Ok(None);
    }
    options.work_limit = Some(steps.saturating_mul(PROOF_FACTOR));
    let (proof, proving) = timed(|| prove_with_packings(&problem, &outcome, &options));
    let proof = proof?;
    let (verdict, checking) =
        timed(|| check_with_packings(instance, &proof.certificate, &proof.packings));
    verdict?;
    Ok(Some(Measurement {
        is_certified: proof.shortfall.is_none(),
        proof_over_solve: proving / solving,
        check_over_proof: checking / proving,
    }))
}

fn print_row(name: &str, measurements: &[Measurement]) {
    let median = |ratio: fn(&Measurement) -> f64| {
        let mut ratios: Vec<f64> = measurements.iter().map(ratio).collect();
        ratios.sort_by(f64::total_cmp);
        ratios.get(ratios.len() / 2).copied().unwrap_or(f64::NAN)
    };
    println!(
        "| {name} | {} | {} | {:.2} | {:.2} |",
        measurements.len(),
        measurements.iter().filter(|one| one.is_certified).count(),
        median(|one| one.proof_over_solve),
        median(|one| one.check_over_proof),
    );
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [objective, count, least, most, steps, chosen @ ..] = arguments.as_slice() else {
        return Err("expected OBJECTIVE COUNT LEAST_N MOST_N STEPS [FAMILY...]".into());
    };
    let objective = Objective::from_name(objective).ok_or("unknown objective")?;
    let count: usize = count.parse()?;
    let least: usize = least.parse()?;
    let size_count = most.parse::<usize>()?.saturating_sub(least) + 1;
    println!(
        "| Family | Proved | Certified | Certifying / solving | Checking / certifying |\n|---|--:|--:|--:|--:|"
    );
    let mut all = Vec::new();
    for family in schedlab_generators::all() {
        if !chosen.is_empty() && !chosen.iter().any(|name| name == family.name()) {
            continue;
        }
        let recipe = family.recipe([])?;
        let first = all.len();
        for seed in 0..count {
            let instance = recipe.generate(least + seed * size_count / count, seed as u64)?;
            all.extend(measure(&instance, objective, steps.parse()?)?);
        }
        print_row(&format!("`{}`", family.name()), &all[first..]);
    }
    print_row("All", &all);
    Ok(())
}
