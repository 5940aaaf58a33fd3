//! Small instances, and short ways to solve them.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use schedlab::{
    Cost, Instance, Job, Objective, Options, Outcome, Problem, Status, algorithms, solve,
};

pub(crate) struct Dice(ChaCha8Rng);

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub(crate) fn between(&mut self, least: i64, most: i64) -> i64 {
        least + (self.0.next_u64() % (most - least + 1) as u64) as i64
    }

    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.between(0, items.len() as i64 - 1) as usize]
    }

    /// Jobs with many ties, zero lengths and negative times.
    pub(crate) fn jobs(&mut self, most_jobs: i64) -> Vec<Job> {
        let n = self.between(1, most_jobs);
        let longest = self.pick(&[1, 3, 8, 30, 1000]);
        let span = longest * self.between(0, n);
        let slack = longest * self.pick(&[0, 1, 3, 10]);
        let job = |_| {
            let release = self.between(-3, span);
            let processing = self.between(0, longest) / self.pick(&[1, 1, 5]);
            Job::new(
                release,
                processing,
                release + processing + self.between(-slack, slack),
            )
            .with_weight(self.between(0, 4))
        };
        (0..n).map(job).collect()
    }

    /// Sometimes with a machine that starts late.
    pub(crate) fn instance_of(&mut self, jobs: Vec<Job>) -> Instance {
        let instance = Instance::new(jobs).unwrap();
        let start = instance.start() + self.pick(&[0, 0, 0, -2, 4]);
        instance.starting_at(start).unwrap()
    }

    pub(crate) fn instance(&mut self, most_jobs: i64) -> Instance {
        let jobs = self.jobs(most_jobs);
        self.instance_of(jobs)
    }

    /// Deadlines on some positions, which are now and then impossible.
    pub(crate) fn restrict_positions(&mut self, jobs: &mut [Job]) {
        let n = jobs.len() as i64;
        jobs.iter_mut()
            .for_each(|job| job.positional_deadline = Some(self.between(1, 2 * n) as u32));
    }

    pub(crate) fn sum_objective(&mut self) -> Objective {
        Objective::SumcFmax(self.pick(Cost::ALL))
    }
}

pub(crate) fn generate(family: &str, settings: &[(&str, &str)], n: usize, seed: u64) -> Instance {
    schedlab_generators::by_name(family)
        .unwrap()
        .recipe(settings.iter().copied())
        .unwrap()
        .generate(n, seed)
        .unwrap()
}

pub(crate) fn triples(jobs: &[(i64, i64, i64)]) -> Instance {
    Instance::from_triples(jobs).unwrap()
}

pub(crate) fn run_with(
    algorithm: &str,
    instance: &Instance,
    objective: Objective,
    options: &Options,
) -> Outcome {
    solve(
        algorithms::by_name(algorithm).unwrap(),
        &Problem::new(instance, objective).unwrap(),
        options,
    )
}

pub(crate) fn run(algorithm: &str, instance: &Instance, objective: Objective) -> Outcome {
    let outcome = run_with(algorithm, instance, objective, &Options::default());
    assert_ne!(
        outcome.status,
        Status::Failed,
        "{algorithm}: {:?} on {instance:?}",
        outcome.reason
    );
    outcome
}

pub(crate) fn values(outcome: &Outcome) -> Vec<(i64, i64)> {
    outcome
        .points
        .iter()
        .map(|point| (point.values.completion, point.values.cost))
        .collect()
}

pub(crate) fn front(algorithm: &str, instance: &Instance) -> Vec<(i64, i64)> {
    values(&run(algorithm, instance, Objective::LmaxCmax))
}

pub(crate) fn lmax(algorithm: &str, instance: &Instance) -> i64 {
    run(algorithm, instance, Objective::Lmax)
        .best_cost()
        .unwrap()
}

/// Asserts that `algorithm` proves what `exhaustive` finds, and returns the size of the front.
#[track_caller]
pub(crate) fn assert_exact(algorithm: &str, instance: &Instance, objective: Objective) -> usize {
    let found = run(algorithm, instance, objective);
    let truth = run("exhaustive", instance, objective);
    let context = || format!("{algorithm} for {objective:?} on {instance:?}");
    assert_eq!(
        (found.status, found.best_cost()),
        (truth.status, truth.best_cost()),
        "{}",
        context()
    );
    if objective.is_front() {
        assert_eq!(values(&found), values(&truth), "{}", context());
    }
    truth.points.len()
}
