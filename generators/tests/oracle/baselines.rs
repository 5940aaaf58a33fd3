//! `carlier`, `anneal` and `nsga2`.

use schedlab::{Instance, Objective, Options, Outcome, Settings, Status, Summand, algorithms};

use crate::support::{Dice, assert_exact, generate, lmax, run, run_with, values};

const METAHEURISTICS: [&str; 2] = ["anneal", "nsga2"];

fn seeded(
    algorithm: &str,
    instance: &Instance,
    objective: Objective,
    seed: u64,
    work: u64,
) -> Outcome {
    let mut options = Options::default();
    options.seed = seed;
    options.work_limit = Some(work);
    run_with(algorithm, instance, objective, &options)
}

#[test]
fn carlier_equals_exhaustive() {
    let mut dice = Dice::new(21);
    let mut branched = 0;
    for seed in 0..8000 {
        let family = dice.pick(&[
            "carlier",
            "partition",
            "long-short",
            "appointments",
            "shifts",
        ]);
        let instance = match seed % 2 {
            0 => dice.instance(9),
            _ => generate(family, &[], 9, seed),
        };
        assert_exact("carlier", &instance, Objective::Lmax);
        branched += usize::from(run("carlier", &instance, Objective::Lmax).nodes > 2);
    }
    assert!(branched > 1000, "{branched}");
}

#[test]
fn carlier_equals_exact_on_larger_instances() {
    for seed in 0..300 {
        let family = Dice::new(seed).pick(&["carlier", "uniform", "perturbed"]);
        let instance = generate(family, &[], 20 + seed as usize % 60, seed);
        assert_eq!(
            lmax("carlier", &instance),
            lmax("exact", &instance),
            "{family} {seed}"
        );
    }
}

#[test]
fn the_metaheuristics_nearly_always_find_the_whole_front_of_a_small_instance() {
    for algorithm in METAHEURISTICS {
        let mut dice = Dice::new(22);
        let mut missed = 0;
        let mut rich = 0;
        for round in 0..1200 {
            let mut jobs = dice.jobs(8);
            if round % 4 == 0 {
                dice.restrict_positions(&mut jobs);
            }
            let instance = dice.instance_of(jobs);
            let sum = Objective::Total(dice.pick(Summand::ALL));
            let objective = dice.pick(&[Objective::Lmax, Objective::LmaxCmax, sum]);
            let objective = if round % 3 == 2 {
                dice.sum_objective()
            } else {
                objective
            };
            let found = run(algorithm, &instance, objective);
            let truth = run("exhaustive", &instance, objective);
            assert_ne!(found.status, Status::Optimal);
            assert!(found.lower_bound <= truth.best_cost(), "{instance:?}");
            missed += usize::from(if objective.is_front() {
                values(&found) != values(&truth)
            } else {
                found.best_cost() != truth.best_cost()
            });
            rich += usize::from(truth.points.len() >= 3);
        }
        assert!(
            missed <= 6 && rich > 25,
            "{algorithm} missed {missed}; {rich} rich fronts"
        );
    }
}

#[test]
fn a_seed_and_a_work_limit_fix_the_outcome_and_more_work_loses_nothing() {
    let instance = generate("shifts", &[], 100, 1);
    let mut improved = 0;
    let mut seed_mattered = 0;
    for algorithm in METAHEURISTICS {
        for &objective in Objective::ALL {
            let outcome = |seed, work| seeded(algorithm, &instance, objective, seed, work);
            let short = outcome(1, 300_000);
            assert_eq!(short.status, Status::Limit);
            assert_eq!(short, outcome(1, 300_000));
            seed_mattered += usize::from(short.points != outcome(2, 300_000).points);
            let long = outcome(1, 3_000_000);
            assert!(long.best_cost() <= short.best_cost());
            improved += usize::from(values(&long) != values(&short));
            let is_covered = |values| long.points.iter().any(|point| point.values.covers(values));
            assert!(
                !objective.is_front() || short.points.iter().all(|point| is_covered(point.values))
            );
        }
    }
    assert!(
        improved >= 10 && seed_mattered >= 14,
        "{improved}, {seed_mattered}"
    );
}

#[test]
fn anneal_finds_a_planted_optimum_and_stops_there() {
    for seed in 0..5 {
        let instance = generate("planted", &[], 40, seed);
        let outcome = seeded(
            "anneal",
            &instance,
            Objective::LmaxCmax,
            seed,
            1_000_000_000,
        );
        assert_eq!(
            (outcome.status, outcome.best_cost()),
            (Status::Heuristic, Some(0))
        );
        assert!(lmax("schrage", &instance) > 0);
    }
}

fn with_settings(algorithm: &str, texts: &[(&str, &str)], evaluations: u64) -> Options {
    let parameters = algorithms::by_name(algorithm).unwrap().parameters();
    let mut options = Options::default();
    options.settings = Settings::parse(parameters, texts.iter().copied()).unwrap();
    options.evaluation_limit = Some(evaluations);
    options
}

#[test]
fn every_parameter_changes_the_run_and_its_default_does_not() {
    let instance = generate("arriving", &[], 60, 1);
    for (algorithm, name, default, other) in [
        ("anneal", "start", "rules", "random"),
        ("anneal", "temperature", "1", "0"),
        ("anneal", "cooling", "0.82", "0.99"),
        ("nsga2", "start", "rules", "random"),
        ("nsga2", "population", "64", "2"),
        ("nsga2", "crossover", "0.5", "1"),
        ("nsga2", "mutation", "1", "0.1"),
    ] {
        for objective in [
            Objective::ALL[2],
            Objective::Total(Summand::WeightedTardiness),
        ] {
            let outcome = |texts: &[(&str, &str)]| {
                run_with(
                    algorithm,
                    &instance,
                    objective,
                    &with_settings(algorithm, texts, 20_000),
                )
            };
            assert_eq!(outcome(&[(name, default)]), outcome(&[]));
            assert_ne!(
                outcome(&[(name, other)]),
                outcome(&[]),
                "{name} for {objective}"
            );
            assert_eq!(outcome(&[(name, other)]).evaluations, Some(20_000));
        }
    }
    let foreign = with_settings("nsga2", &[("population", "9")], 1);
    assert_eq!(
        run_with("anneal", &instance, Objective::Lmax, &foreign).status,
        Status::Failed
    );
}

#[test]
fn a_random_start_owes_nothing_to_the_rules_and_keeps_positional_deadlines() {
    let instance = generate("agreeable", &[], 60, 1);
    assert!(instance.has_positional_deadlines());
    for algorithm in METAHEURISTICS {
        for &objective in Objective::ALL {
            let best = |start, evaluations| {
                let options = with_settings(algorithm, &[("start", start)], evaluations);
                run_with(algorithm, &instance, objective, &options)
                    .best_cost()
                    .unwrap()
            };
            assert!(
                best("random", 5) > best("rules", 5),
                "{algorithm} for {objective}"
            );
            assert!(
                best("random", 20_000) < best("random", 5),
                "{algorithm} for {objective}"
            );
        }
    }
}
