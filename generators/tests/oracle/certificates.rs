//! The prover certifies what the oracle confirms.

use schedlab::certificate::{
    Certificate, Certification, Claim, Flaw, Shortfall, Step, certify, explain, prove,
};
use schedlab::{Instance, Job, Objective, Options, Outcome, Problem, Status, Values};

use crate::support::{Dice, generate, lmax, run, run_with};

fn within(steps: u64) -> Options {
    let mut options = Options::default();
    options.work_limit = Some(steps);
    options
}

pub(crate) fn problem(instance: &Instance, objective: Objective) -> Problem<'_> {
    Problem::new(instance, objective).unwrap()
}

/// One in four has positional deadlines. Comes with its true front.
pub(crate) fn feasible_instance(dice: &mut Dice, most_jobs: i64) -> (Instance, Outcome) {
    loop {
        let mut jobs = dice.jobs(most_jobs);
        if dice.between(0, 3) == 0 {
            dice.restrict_positions(&mut jobs);
        }
        let instance = dice.instance_of(jobs);
        let truth = run("exhaustive", &instance, Objective::LmaxCmax);
        if truth.status == Status::Optimal {
            return (instance, truth);
        }
    }
}

pub(crate) fn certificate_of(instance: &Instance, outcome: &Outcome) -> Certificate {
    prove(
        &problem(instance, Objective::LmaxCmax),
        outcome,
        &Options::default(),
    )
    .unwrap()
    .certificate
}

pub(crate) fn is_true(certificate: &Certificate, truth: &Outcome) -> bool {
    let claimed = certificate.schedules.iter().map(|schedule| schedule.values);
    match certificate.claim {
        Claim::LowerBound => truth
            .best_cost()
            .is_none_or(|least| certificate.lower_bound <= least),
        Claim::LeastLmax => truth.best_cost() == Some(certificate.lower_bound),
        Claim::Front => claimed.eq(truth.points.iter().map(|point| point.values)),
    }
}

#[test]
fn every_small_front_is_certified() {
    let mut dice = Dice::new(1);
    let mut rules_used = [0; 3];
    for _ in 0..20_000 {
        let (instance, truth) = feasible_instance(&mut dice, 9);
        let proof = prove(
            &problem(&instance, Objective::LmaxCmax),
            &truth,
            &Options::default(),
        )
        .unwrap();
        assert!(is_true(&proof.certificate, &truth), "{instance:?}");
        if proof.certificate.claim != Claim::Front {
            assert_eq!(proof.shortfall, Some(Shortfall::OutOfReach), "{instance:?}");
            let has_zero_length = instance.jobs().iter().any(|job| job.processing == 0);
            assert!(
                has_zero_length && instance.has_positional_deadlines(),
                "{instance:?}"
            );
        }
        for step in proof
            .certificate
            .refutations
            .iter()
            .flat_map(|refutation| &refutation.steps)
        {
            match step {
                Step::Overload { .. } => {}
                Step::Cut { .. } => rules_used[0] += 1,
                Step::Split { .. } => rules_used[1] += 1,
                Step::Position { .. } => rules_used[2] += 1,
            }
        }
    }
    assert!(rules_used.iter().all(|&count| count > 0), "{rules_used:?}");
}

#[test]
fn a_heuristic_is_certified_if_it_is_right_and_beaten_if_not() {
    let mut dice = Dice::new(2);
    let mut beaten = 0;
    for _ in 0..5000 {
        let instance = dice.instance(9);
        let truth = run("exhaustive", &instance, Objective::LmaxCmax);
        for objective in [Objective::Lmax, Objective::LmaxCmax] {
            let problem = problem(&instance, objective);
            let found = run(
                dice.pick(&["edd", "schrage", "lazarev"]),
                &instance,
                objective,
            );
            let certificate = prove(&problem, &found, &Options::default())
                .unwrap()
                .certificate;
            assert!(is_true(&certificate, &truth), "{instance:?}");
            assert_eq!(
                Some(certificate.lower_bound),
                truth.best_cost(),
                "{instance:?}"
            );
            let wanted = if objective == Objective::Lmax {
                Claim::LeastLmax
            } else {
                Claim::Front
            };
            let is_right = is_true(
                &Certificate {
                    claim: wanted,
                    lower_bound: found.best_cost().unwrap(),
                    ..certificate.clone()
                },
                &truth,
            );
            assert_eq!(certificate.claim == wanted, is_right, "{instance:?}");
            match certify(&problem, &found.points, &Options::default()) {
                Certification::Certified => assert!(is_right, "{instance:?}"),
                Certification::Better(order) => {
                    let better = schedlab::check(&problem, &order).unwrap();
                    assert!(
                        !is_right && !found.points.iter().any(|point| point.values.covers(better)),
                        "{instance:?}"
                    );
                    beaten += 1;
                }
                Certification::Uncertified(cause) => panic!("{cause} on {instance:?}"),
            }
        }
    }
    assert!(beaten > 500, "{beaten}");
}

#[test]
fn a_run_that_is_cut_off_gets_its_bound_certified() {
    for seed in 0..20 {
        let instance = generate("long-short", &[], 40, seed);
        let problem = problem(&instance, Objective::Lmax);
        let cut_off = run_with("exact", &instance, Objective::Lmax, &within(100));
        let certificate = prove(&problem, &cut_off, &Options::default())
            .unwrap()
            .certificate;
        assert!(Some(certificate.lower_bound) >= cut_off.lower_bound);
        assert!(certificate.lower_bound <= lmax("exact", &instance));

        let without_budget = prove(
            &problem,
            &run("exact", &instance, Objective::Lmax),
            &within(0),
        )
        .unwrap();
        let relaxed = run("preemptive", &instance, Objective::Lmax).lower_bound;
        assert_eq!(Some(without_budget.certificate.lower_bound), relaxed);
        assert_eq!(
            without_budget.shortfall.is_some(),
            without_budget.certificate.claim == Claim::LowerBound
        );
    }
}

#[test]
fn the_jobs_of_an_explanation_force_the_optimum_alone() {
    let mut dice = Dice::new(6);
    let mut by_cases = 0;
    for _ in 0..5000 {
        let instance = dice.instance(9);
        let truth = run("exhaustive", &instance, Objective::Lmax);
        let explanation = explain(
            &problem(&instance, Objective::Lmax),
            &truth,
            &Options::default(),
        )
        .unwrap();
        let jobs: Vec<Job> = explanation
            .jobs
            .iter()
            .map(|&job| instance.jobs()[job])
            .collect();
        let least_of = |jobs: &[Job]| {
            lmax(
                "exhaustive",
                &Instance::new(jobs.to_vec())
                    .unwrap()
                    .starting_at(instance.start())
                    .unwrap(),
            )
        };
        assert_eq!(Some(explanation.lower_bound), truth.best_cost());
        assert_eq!(least_of(&jobs), explanation.lower_bound, "{instance:?}");
        if explanation.is_overload {
            let first = jobs
                .iter()
                .map(|job| job.release)
                .min()
                .unwrap()
                .max(instance.start());
            let length: i64 = jobs.iter().map(|job| job.processing).sum();
            assert_eq!(
                first + length - jobs.iter().map(|job| job.due).max().unwrap(),
                explanation.lower_bound
            );
            continue;
        }
        by_cases += 1;
        for spare in 0..jobs.len() {
            let rest = [&jobs[..spare], &jobs[spare + 1..]].concat();
            assert!(least_of(&rest) < explanation.lower_bound, "{instance:?}");
        }
    }
    assert!(by_cases > 100, "{by_cases}");
}

#[test]
fn certify_needs_no_orders_but_trusts_none_that_it_gets() {
    let instance = generate("long-short", &[], 40, 1);
    let front = problem(&instance, Objective::LmaxCmax);
    let mut points = run("exact", &instance, Objective::LmaxCmax).points;
    let true_values = points[0].values;
    points[0].values = Values::new(true_values.completion - 1, true_values.cost);
    let refused = Shortfall::Refused(Flaw::Values(0));
    assert_eq!(
        certify(&front, &points, &Options::default()),
        Certification::Uncertified(refused)
    );
    points[0].values = true_values;
    points.iter_mut().for_each(|point| point.order = None);
    assert_eq!(
        certify(&front, &points, &Options::default()),
        Certification::Certified
    );
    assert!(matches!(
        certify(&front, &points[1..], &Options::default()),
        Certification::Better(_)
    ));
    let sums = problem(&instance, Objective::SumcFmax(schedlab::Cost::Lateness));
    assert_eq!(
        certify(&sums, &points, &Options::default()),
        Certification::Uncertified(Shortfall::Objective)
    );
}
