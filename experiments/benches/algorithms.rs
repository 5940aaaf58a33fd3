//! Each group times algorithms beside their yardstick on one instance, so that the ratios come from one run.
//! Every time includes the checker. `docs/performance.md` quotes the results.

use std::time::Duration;

use criterion::{BatchSize, Criterion, SamplingMode};
use schedlab::{Cost, Objective, Options, Problem, Summand, algorithms, solve};

const MILLION: usize = 1_000_000;
const SUMC_FMAX: Objective = Objective::SumcFmax(Cost::Lateness);
const TARDINESS: Objective = Objective::Total(Summand::WeightedTardiness);

/// `family` may carry settings, as in `common-slack load=0.5`. The name `sort` stands for `sort_unstable`.
fn group(criterion: &mut Criterion, family: &str, n: usize, objective: Objective, names: &[&str]) {
    let mut words = family.split(' ');
    let recipe = words
        .next()
        .and_then(schedlab_generators::by_name)
        .expect("a known family");
    let recipe = recipe
        .recipe(words.filter_map(|setting| setting.split_once('=')))
        .expect("valid settings");
    let instance = recipe.generate(n, 1).expect("a valid size");
    let problem = Problem::new(&instance, objective).expect("small sums");
    let mut group = criterion.benchmark_group(format!("{family} n={n} {objective}"));
    group.sampling_mode(SamplingMode::Flat);
    for &name in names {
        group.bench_function(name, |bencher| match algorithms::by_name(name) {
            Some(algorithm) => bencher.iter(|| solve(algorithm, &problem, &Options::default())),
            None => bencher.iter_batched_ref(
                || instance.jobs().to_vec(),
                |jobs| jobs.sort_unstable_by_key(|job| job.release),
                BatchSize::PerIteration,
            ),
        });
    }
    group.finish();
}

fn main() {
    let criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300));
    let criterion = &mut criterion
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    group(
        criterion,
        "carlier",
        MILLION,
        Objective::Lmax,
        &["sort", "schrage", "exact"],
    );
    for family in [
        "common-slack load=0.5",
        "common-slack",
        "common-slack load=1",
        "common-slack load=1.2",
        "example-1-1",
    ] {
        group(
            criterion,
            family,
            MILLION,
            Objective::LmaxCmax,
            &["sort", "schrage", "lazarev"],
        );
    }
    group(
        criterion,
        "staircase",
        200,
        Objective::LmaxCmax,
        &["lazarev", "exact"],
    );
    group(
        criterion,
        "long-short",
        100,
        Objective::LmaxCmax,
        &["schrage", "exact"],
    );
    group(
        criterion,
        "partition",
        100,
        Objective::LmaxCmax,
        &["schrage", "exact"],
    );
    group(
        criterion,
        "equal-length shape=crises",
        10_000,
        Objective::LmaxCmax,
        &["equal-length"],
    );
    group(
        criterion,
        "positional shape=many-points",
        500,
        SUMC_FMAX,
        &["positional"],
    );
    group(
        criterion,
        "agreeable",
        20,
        SUMC_FMAX,
        &["positional", "exact"],
    );
    group(
        criterion,
        "tardiness",
        MILLION,
        Objective::Total(Summand::WeightedCompletion),
        &["sort", "smith", "wspt"],
    );
    group(
        criterion,
        "tardiness",
        MILLION,
        Objective::Total(Summand::Tardy),
        &["sort", "moore-hodgson"],
    );
    group(
        criterion,
        "arriving",
        5000,
        TARDINESS,
        &["wspt", "mdd", "atc"],
    );
    group(criterion, "tardiness", 100, TARDINESS, &["atc", "exact"]);
    group(criterion, "arriving", 50, TARDINESS, &["atc", "exact"]);
    criterion.final_summary();
}
