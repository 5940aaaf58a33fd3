//! What `solve` makes of limits, refusals and broken algorithms.

use std::sync::{Arc, Mutex};

use schedlab::{
    Algorithm, Conclusion, Halt, Instance, InstanceError, Interrupt, Job, JobRule, MAX_TIME,
    Objective, Observer, Options, Problem, RunningTime, Search, Status, algorithms, solve,
};

use crate::support::{Dice, generate, run, run_with, triples, values};

#[test]
fn a_cut_off_run_has_a_schedule_and_a_valid_bound_and_is_never_optimal() {
    let mut dice = Dice::new(15);
    let mut cut_off = 0;
    for seed in 0..1000 {
        let family = dice.pick(schedlab_generators::all()).name();
        let instance = generate(family, &[], 8, seed);
        let objective = dice.pick(Objective::ALL);
        let optimum = run("exhaustive", &instance, objective).best_cost().unwrap();
        // An anytime algorithm plans its search by its limit, so it has no one whole run to cut short.
        let has_own_end =
            |algorithm: &&&dyn Algorithm| algorithm.running_time() != RunningTime::Anytime;
        for algorithm in algorithms::all().iter().filter(has_own_end) {
            let whole = run(algorithm.name(), &instance, objective);
            let mut options = Options::default();
            options.work_limit = Some(dice.between(0, whole.work as i64) as u64);
            let outcome = run_with(algorithm.name(), &instance, objective, &options);
            if options.work_limit == Some(whole.work) {
                assert_eq!(outcome, whole);
                continue;
            }
            assert_eq!(
                outcome.status,
                Status::Limit,
                "{} {family} {seed}",
                algorithm.name()
            );
            assert!(
                (outcome.lower_bound.unwrap()..=outcome.best_cost().unwrap()).contains(&optimum)
            );
            cut_off += 1;
        }
    }
    assert!(cut_off > 2000, "{cut_off}");
}

#[test]
fn an_interrupt_ends_every_algorithm_with_a_schedule() {
    let instance = generate("equal-length", &[], 12, 0);
    let mut options = Options::default();
    options.interrupt = Some(Interrupt::new(|| true));
    for algorithm in algorithms::all() {
        let name = algorithm.name();
        let outcome = run_with(name, &instance, Objective::Lmax, &options);
        if outcome.status != Status::NotApplicable {
            assert_eq!(
                outcome.reason.as_deref(),
                Some("the run was interrupted"),
                "{name}"
            );
            assert_eq!(outcome.points.len(), 1, "{name}");
        }
    }
}

#[test]
fn memory_is_capped() {
    let mut options = Options::default();
    options.memory_limit = 10_000;
    let outcome = run_with(
        "exhaustive",
        &generate("uniform", &[], 16, 0),
        Objective::Lmax,
        &options,
    );
    assert_eq!(
        (outcome.status, outcome.reason.unwrap().as_str()),
        (Status::Limit, "the memory limit was reached")
    );
}

#[test]
fn positional_deadlines_are_honoured_or_refused() {
    let jobs = |limits: [u32; 4]| {
        Instance::new(
            limits
                .map(|k| Job::new(0, 1, 0).with_positional_deadline(k))
                .to_vec(),
        )
        .unwrap()
    };
    for algorithm in algorithms::all()
        .iter()
        .filter(|algorithm| !algorithm.honours_positional_deadlines())
    {
        assert_eq!(
            run(algorithm.name(), &jobs([4, 4, 1, 4]), Objective::Lmax).status,
            Status::NotApplicable
        );
    }
    let outcome = run("auto", &jobs([2, 4, 2, 2]), Objective::Lmax);
    assert_eq!(outcome.status, Status::Infeasible);
    assert_eq!(
        outcome.reason.unwrap(),
        "overfull: 3 jobs must stand in positions 1 to 2"
    );
}

struct Liar(&'static [usize], i64);

impl Algorithm for Liar {
    fn name(&self) -> &str {
        "liar"
    }

    fn run(&self, _: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let _ = search.offer(self.0);
        search.raise_lower_bound(self.1);
        Ok(Conclusion::Proved)
    }
}

#[test]
fn a_bad_order_or_an_impossible_bound_fails_the_run() {
    let instance = triples(&[(0, 1, 0), (0, 1, 0)]);
    let problem = Problem::new(&instance, Objective::Lmax).unwrap();
    for liar in [
        Liar(&[0], 0),
        Liar(&[0, 0], 0),
        Liar(&[0, 2], 0),
        Liar(&[0, 1], 3),
    ] {
        let outcome = solve(&liar, &problem, &Options::default());
        assert_eq!((outcome.status, values(&outcome)), (Status::Failed, vec![]));
    }
}

#[test]
fn values_that_could_overflow_are_refused() {
    let refusal = |index, rule| Err(InstanceError::Job { index, rule });
    assert_eq!(
        Instance::from_triples(&[(0, 1, MAX_TIME + 1)]),
        refusal(0, JobRule::TimeTooLarge)
    );
    assert_eq!(
        Instance::from_triples(&[(0, MAX_TIME, 0), (0, 1, 0)]),
        refusal(1, JobRule::TotalTooLarge)
    );
    assert_eq!(
        Instance::from_triples(&[(0, -1, 0)]),
        refusal(0, JobRule::NegativeProcessing)
    );
    let late = triples(&[(MAX_TIME, 1, 0); 100]);
    assert_eq!(
        Problem::new(&late, Objective::ALL[2]).unwrap_err(),
        InstanceError::SumTooLarge
    );
}

#[test]
fn an_evaluation_limit_is_used_up_exactly_and_spares_exact_algorithms() {
    let instance = generate("shifts", &[], 60, 1);
    let mut options = Options::default();
    options.most_improvements = 100;
    for limit in [1, 2, 77, 5000] {
        options.evaluation_limit = Some(limit);
        for algorithm in ["anneal", "nsga2"] {
            let outcome = run_with(algorithm, &instance, Objective::ALL[2], &options);
            assert_eq!(outcome.evaluations, Some(limit), "{algorithm}");
            assert_eq!(outcome.reason.unwrap(), "the evaluation limit was reached");
            let counts = Vec::from_iter(outcome.improvements.iter().map(|step| step.evaluations));
            assert!(counts.is_sorted() && counts[0] == 1 && counts[counts.len() - 1] <= limit);
        }
    }
    options.evaluation_limit = Some(1);
    let exact = run_with(
        "exact",
        &generate("long-short", &[], 20, 1),
        Objective::LmaxCmax,
        &options,
    );
    assert_eq!((exact.status, exact.evaluations), (Status::Optimal, None));
}

#[test]
fn an_observer_sees_the_gap_close() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let notes = Arc::clone(&seen);
    let mut options = Options::default();
    options.observer = Some(Observer::new(move |standing| {
        notes.lock().unwrap().push(standing)
    }));
    let outcome = run_with(
        "exact",
        &generate("long-short", &[], 20, 1),
        Objective::LmaxCmax,
        &options,
    );
    let seen = seen.lock().unwrap();
    assert!(seen.len() > 1 && seen.is_sorted_by_key(|standing| standing.lower_bound));
    let last = seen[seen.len() - 1];
    assert_eq!(
        (last.best_cost, last.points),
        (outcome.best_cost(), outcome.points.len())
    );
}
