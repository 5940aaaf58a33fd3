//! `wspt`, `mdd` and `atc` against their formulas.

use schedlab::{Instance, Job, Objective, Options, Settings, Summand, algorithms};

use crate::support::{Dice, run, run_with};

/// A job's priority at a time, given the mean length of the waiting jobs.
type Priority = fn(&Job, f64, f64) -> f64;

fn ratio(job: &Job) -> f64 {
    match job.processing {
        0 => f64::INFINITY,
        processing => job.weight as f64 / processing as f64,
    }
}

fn apparent_cost(job: &Job, time: f64, scale: f64) -> f64 {
    let slack = ((job.due - job.processing) as f64 - time).max(0.0);
    ratio(job).ln() - slack / scale.max(1e-9)
}

fn by_formula(instance: &Instance, priority: Priority) -> Vec<usize> {
    let jobs = instance.jobs();
    let mut left = Vec::from_iter(0..jobs.len());
    let mut order = Vec::new();
    let mut time = instance.start();
    while let Some(next_release) = left.iter().map(|&index| jobs[index].release).min() {
        time = time.max(next_release);
        let waiting = Vec::from_iter(
            left.iter()
                .copied()
                .filter(|&index| jobs[index].release <= time),
        );
        let total: i64 = waiting.iter().map(|&index| jobs[index].processing).sum();
        let of = |index: usize| {
            priority(
                &jobs[index],
                time as f64,
                total as f64 / waiting.len() as f64,
            )
        };
        let highest = waiting
            .iter()
            .map(|&index| of(index))
            .fold(f64::NEG_INFINITY, f64::max);
        let next = *waiting.iter().find(|&&index| of(index) == highest).unwrap();
        left.retain(|&index| index != next);
        time += jobs[next].processing;
        order.push(next);
    }
    order
}

#[test]
fn each_rule_follows_its_formula() {
    let rules: [(&str, Option<_>, Priority); 5] = [
        ("wspt", None, |job, _, _| ratio(job)),
        ("mdd", None, |job, time, _| {
            -(job.due as f64).max(time + job.processing as f64)
        }),
        ("mdd", Some(("variant", "weighted")), |job, time, _| {
            let duration = job.processing.max(job.due - time as i64);
            ratio(&Job::new(0, duration, 0).with_weight(job.weight))
        }),
        ("atc", None, |job, time, mean| {
            apparent_cost(job, time, 2.0 * mean)
        }),
        ("atc", Some(("look_ahead", "0.5")), |job, time, mean| {
            apparent_cost(job, time, 0.5 * mean)
        }),
    ];
    let mut dice = Dice::new(41);
    for _ in 0..2000 {
        let instance = dice.instance(12);
        let unweighted = instance.map_jobs(|job| job.with_weight(1)).unwrap();
        for (name, setting, priority) in rules {
            let mut options = Options::default();
            options.settings =
                Settings::parse(algorithms::by_name(name).unwrap().parameters(), setting).unwrap();
            for (summand, as_seen) in [
                (Summand::WeightedTardiness, &instance),
                (Summand::Tardiness, &unweighted),
            ] {
                let outcome = run_with(name, &instance, Objective::Total(summand), &options);
                let order = outcome.points[0].order.as_ref().unwrap().to_vec();
                assert_eq!(
                    order,
                    by_formula(as_seen, priority),
                    "{name} {setting:?} on {as_seen:?}"
                );
            }
        }
    }
}

#[test]
fn wspt_is_optimal_for_weighted_completion_without_releases() {
    let mut dice = Dice::new(42);
    let objective = Objective::Total(Summand::WeightedCompletion);
    for _ in 0..500 {
        let instance = dice.instance(8).starting_at(10_000).unwrap();
        assert_eq!(
            run("wspt", &instance, objective).best_cost(),
            run("exhaustive", &instance, objective).best_cost()
        );
    }
}
